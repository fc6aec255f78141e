package org.hornbridge.spark;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.Maps;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.SQLInvalidAuthorizationSpecException;
import java.sql.SQLNonTransientConnectionException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.regex.Pattern;
import org.apache.spark.sql.SparkSession;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendProvider;
import org.jspecify.annotations.Nullable;

/**
 * Opens Spark sessions. A JVM can run only one Spark application, which lasts for as long as a
 * connection to its master is open.
 */
public final class SparkBackendProvider implements BackendProvider {
  private static final String WAREHOUSE = "spark.sql.warehouse.dir";
  private static final int CONNECT_PORT = 15_002;
  private static final int CONNECT_MILLIS = 10_000;
  private static final Pattern LOCAL_MASTER =
      Pattern.compile("local.*|spark://(localhost|127\\.0\\.0\\.1):\\d+");

  /**
   * Overflow must be an error, times must arrive as java.time, and no text may be taken for a
   * variable.
   */
  private static final Map<String, String> REQUIRED_SETTINGS =
      Map.of(
          "spark.sql.ansi.enabled",
          "true",
          "spark.sql.datetime.java8API.enabled",
          "true",
          "spark.sql.variable.substitute",
          "false");

  private static @Nullable SparkSession application;
  private static String applicationMaster = "";
  private static @Nullable Path temporaryWarehouse;
  private static boolean ownsApplication;
  private static int sessionCount;

  /** For {@link ServiceLoader}. */
  public SparkBackendProvider() {}

  @Override
  public String prefix() {
    return "jdbc:spark:";
  }

  @Override
  public Backend open(String url, Properties properties) throws SQLException {
    List<String> parts = Splitter.on(';').splitToList(url.substring(prefix().length()));
    Map<String, String> settings = new LinkedHashMap<>(Maps.fromProperties(properties));
    parts.stream()
        .skip(1)
        .map(Splitter.on('=').limit(2)::splitToList)
        .forEach(pair -> settings.put(pair.get(0), pair.size() == 1 ? "" : pair.get(1)));
    settings.remove("user");
    if (!Strings.isNullOrEmpty(settings.remove("password"))) {
      throw new SQLInvalidAuthorizationSpecException(
          "Spark has no logins, so a password cannot be checked", "28000");
    }
    Map<String, String> sparkSettings =
        new HashMap<>(Maps.filterKeys(settings, key -> key.startsWith("spark.")));
    settings.keySet().removeAll(sparkSettings.keySet());
    String target = parts.get(0).isEmpty() ? "local[*]" : parts.get(0);
    if (!target.startsWith("sc://") && !settings.isEmpty()) {
      throw new SQLNonTransientConnectionException(
          "there is no setting "
              + String.join(" or ", settings.keySet())
              + ". Spark's start with spark.",
          "08001");
    }
    try {
      SparkClient spark =
          target.startsWith("sc://")
              ? connectRemote(target, settings)
              : openSession(target, sparkSettings);
      try {
        sparkSettings.putAll(REQUIRED_SETTINGS);
        sparkSettings.forEach(
            (key, value) -> {
              if (spark.session().conf().isModifiable(key)) {
                spark.session().conf().set(key, value);
              }
            });
        return new SparkBackend(spark);
      } catch (Exception e) {
        spark.close();
        throw e;
      }
    } catch (SQLException e) {
      throw e;
    } catch (Exception e) {
      throw new SQLNonTransientConnectionException(
          "cannot reach Spark: " + e.getMessage(), "08006", e);
    }
  }

  private static SparkClient connectRemote(String target, Map<String, String> parameters)
      throws IOException {
    String address =
        target
            + (parameters.isEmpty()
                ? ""
                : (target.endsWith("/") ? ";" : "/;")
                    + Joiner.on(';').withKeyValueSeparator('=').join(parameters));
    // Spark's client would keep trying for ten minutes.
    URI server = URI.create(target);
    try (Socket probe = new Socket()) {
      probe.connect(
          new InetSocketAddress(
              server.getHost(), server.getPort() < 0 ? CONNECT_PORT : server.getPort()),
          CONNECT_MILLIS);
    }
    SparkSession session =
        org.apache.spark.sql.connect.SparkSession.builder().remote(address).create();
    return new SparkClient(session, session::stop);
  }

  private static synchronized SparkClient openSession(String master, Map<String, String> settings)
      throws SQLException, IOException {
    if (application == null) {
      startApplication(master, settings);
    } else if (!master.equals(applicationMaster)) {
      throw new SQLNonTransientConnectionException(
          "this process is connected to the Spark master " + applicationMaster + " already",
          "08001");
    }
    SparkSession session = requireNonNull(application).newSession();
    sessionCount++;
    return new SparkClient(session, SparkBackendProvider::releaseApplication);
  }

  private static void startApplication(String master, Map<String, String> settings)
      throws SQLException, IOException {
    ownsApplication = SparkSession.getDefaultSession().isEmpty();
    org.apache.spark.sql.classic.SparkSession.Builder builder =
        org.apache.spark.sql.classic.SparkSession.builder()
            .master(master)
            .appName("Hornbridge")
            .config("spark.ui.enabled", "false");
    if (ownsApplication
        && !settings.containsKey(WAREHOUSE)
        && System.getProperty(WAREHOUSE) == null) {
      // Executors elsewhere would each write to a folder of their own, and rows would go missing.
      if (!LOCAL_MASTER.matcher(master).matches()) {
        throw new SQLNonTransientConnectionException(
            "set " + WAREHOUSE + " to a folder that every executor shares", "08001");
      }
      temporaryWarehouse = Files.createTempDirectory("hornbridge-spark");
      builder.config(WAREHOUSE, temporaryWarehouse.toString());
    }
    if (master.startsWith("local")) {
      builder
          .config("spark.driver.host", "127.0.0.1")
          .config(
              "spark.sql.shuffle.partitions",
              String.valueOf(2 * Runtime.getRuntime().availableProcessors()));
    }
    settings.forEach(builder::config);
    application = builder.create();
    applicationMaster = master;
  }

  private static synchronized void releaseApplication() {
    if (--sessionCount == 0) {
      if (ownsApplication) {
        requireNonNull(application).stop();
      }
      application = null;
      if (temporaryWarehouse != null) {
        org.apache.commons.io.FileUtils.deleteQuietly(temporaryWarehouse.toFile());
        temporaryWarehouse = null;
      }
    }
  }
}

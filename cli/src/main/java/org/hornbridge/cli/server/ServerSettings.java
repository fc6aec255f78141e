package org.hornbridge.cli.server;

import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The server's configuration, as the operator gave it on the command line. */
public record ServerSettings(
    String url,
    InetAddress address,
    int port,
    Serialization serialization,
    @Nullable Path keystore,
    String keystorePassword,
    boolean requirePassword,
    boolean allowAdmin,
    boolean allowSettings,
    int maxConnections,
    int maxRequest,
    Duration timeout,
    Duration idle) {
  /** How messages are encoded. */
  public enum Serialization {
    PROTOBUF,
    JSON
  }

  @Override
  public String toString() {
    return "server settings, which hold passwords";
  }
}

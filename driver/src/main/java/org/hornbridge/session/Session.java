package org.hornbridge.session;

import com.google.common.collect.ImmutableList;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.BackendProvider;
import org.hornbridge.budget.Budget;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.Checkpoint;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** One connection's backend and settings. */
public final class Session implements AutoCloseable {
  private final Backend backend;
  private final Options options;
  private final ReentrantLock running = new ReentrantLock();

  private Session(Backend backend, Options options) {
    this.backend = backend;
    this.options = options;
  }

  public static Session open(Address address) throws SQLException {
    Options options = Options.of(address.settings());
    List<String> known = new ArrayList<>();
    for (BackendProvider provider : Providers.ALL) {
      if (address.backendUrl().startsWith(provider.prefix())) {
        return new Session(
            provider.open(address.backendUrl(), address.backendProperties()), options);
      }
      known.add(provider.prefix().replace("jdbc:", Address.PREFIX));
    }
    throw new SQLNonTransientConnectionException(
        "no backend serves this URL. It must begin with " + String.join(" or ", known), "08001");
  }

  private static final class Providers {
    static final List<BackendProvider> ALL =
        ImmutableList.copyOf(
            ServiceLoader.load(BackendProvider.class, Session.class.getClassLoader()));
  }

  public Backend backend() {
    return backend;
  }

  public Options options() {
    return options;
  }

  /** The command that a text stands for, or null if it is plain SQL for the backend. */
  public @Nullable Command route(String text) throws SQLException {
    return text == null ? null : route(Source.of(text).span(0, text.length()), true);
  }

  /** The same for part of a source. Without {@code mayBeSql}, it is never the backend's. */
  public @Nullable Command route(Span text, boolean mayBeSql) throws SQLException {
    Command command = Router.route(text, this);
    if (command == null && !mayBeSql) {
      return new ProgramCommand(text, this);
    }
    if (command == null) {
      backend.notePlainSql(text.text());
    }
    return command;
  }

  /** Work on a command, which may throw any of our exceptions. */
  public interface Work<T> {
    T run() throws SQLException;
  }

  /** Does one piece of work at a time, under a budget, and reports faults as JDBC does. */
  public <T> T perform(Budget budget, Work<T> work) throws SQLException {
    Checkpoint checkpoint = Checkpoint.install(budget::check);
    try (checkpoint) {
      lock(budget);
      try {
        return work.run();
      } finally {
        running.unlock();
      }
    } catch (DatalogException e) {
      throw Errors.toSql(e);
    } catch (BackendException e) {
      throw e.error();
    } catch (StackOverflowError e) {
      throw Errors.toSql(
          new DatalogException(
              Fault.TOO_COMPLEX, "the statement nests too deeply", "Split its largest rule."));
    } catch (OutOfMemoryError e) {
      throw Errors.toSql(MemoryAccount.heapIsFull());
    }
  }

  private void lock(Budget budget) {
    try {
      while (!running.tryLock() && !running.tryLock(50, TimeUnit.MILLISECONDS)) {
        budget.check();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new DatalogException(Fault.CANCELLED, "the statement was interrupted");
    }
  }

  /** Waits for work in progress, which the caller should have cancelled. */
  @Override
  public void close() throws SQLException {
    running.lock();
    try {
      backend.close();
    } finally {
      running.unlock();
    }
  }
}

package org.hornbridge.session;

import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.hornbridge.budget.StatementBudget;

/**
 * The statements that are running in this process, so that one connection can list and stop
 * another's.
 */
public final class ProcessList {
  private static final AtomicLong IDS = new AtomicLong();
  private static final Map<Long, Running> ALL = new ConcurrentHashMap<>();

  /** One statement. */
  public record Running(long id, long startedMillis, Session session, StatementBudget budget)
      implements AutoCloseable {
    @Override
    public void close() {
      ALL.remove(id);
    }
  }

  private ProcessList() {}

  public static Running start(Session session, StatementBudget budget) {
    Running running =
        new Running(IDS.incrementAndGet(), System.currentTimeMillis(), session, budget);
    ALL.put(running.id, running);
    return running;
  }

  /** Those on a session's database: all for an admin, and otherwise those of its own user. */
  public static List<Running> visibleTo(Session viewer) throws SQLException {
    boolean admin = viewer.backend().isAdmin();
    return ALL.values().stream()
        .filter(
            running ->
                running.session.identity().get(0).equals(viewer.identity().get(0))
                    && (admin || running.session.identity().equals(viewer.identity())))
        .sorted(Comparator.comparingLong(Running::id))
        .toList();
  }
}

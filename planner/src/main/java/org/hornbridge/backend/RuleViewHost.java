package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/**
 * A database in this process that resolves rule views itself, and calls back for their rows. It
 * publishes a view for each one of the committed rule sets.
 */
public interface RuleViewHost {
  /**
   * Registers the evaluator for this session. {@code forOtherSessions} makes one for a session that
   * the driver did not open.
   */
  void attach(RuleViewEvaluator evaluator, EvaluatorFactory forOtherSessions);

  /** Makes an evaluator over a backend. */
  interface EvaluatorFactory {
    RuleViewEvaluator create(Backend backend) throws SQLException;
  }

  boolean hasViews();

  /** The name by which a definer is recorded. */
  String userName();

  /**
   * Whether this thread is inside a statement of the session, so that it must not start another.
   */
  boolean isInsideStatement();

  /** The timeout that the database has for the session's statements, or 0. */
  long timeoutMillis();

  /** Frees what was computed for the statement that has just ended. */
  void endStatement() throws SQLException;

  /** Whether the rule sets or the catalog may have changed since the views were last published. */
  boolean isStale();

  /** Whether the session's open transaction has changed the rule sets. */
  boolean hasUncommittedRules();

  /** Whether some published view belongs to a set that could not be compiled. */
  boolean hasBrokenViews();

  /** The definition that is published under a name, if any. */
  @Nullable RuleViewDefinition definition(TableName view);

  /** The sets whose views a script has restored, without the rows that store the set itself. */
  List<ScriptedSet> unstoredSets();

  /**
   * A rule set as one of its views carries it.
   *
   * @param isInAdminSchema whether only an admin could have made the view
   * @param isMadeBy whether a statement is the one that makes the view
   */
  record ScriptedSet(
      String schema,
      RuleViewDefinition.RuleSetText text,
      boolean isInAdminSchema,
      Predicate<String> isMadeBy) {}

  /** Whether a table, an SQL view or a synonym has this name. */
  boolean isNameTaken(TableName view);

  boolean hasSchema(String schema);

  /** The SQL views that read a rule view directly. */
  List<TableName> dependentViews(TableName view);

  /** The rule views that one of a view's sources is, or reads through SQL views. */
  Set<TableName> ruleViewsIn(String source) throws SQLException;

  /** Whether the user has the right to read one of a view's sources, or a rule view. */
  boolean mayRead(String source);

  /**
   * Lets the session read any table until the scope is closed, if each of these views may be read
   * with the rights of the user or of its definer. Otherwise it returns null.
   *
   * @param isCurrent whether a published definition is the one that the session would evaluate
   */
  TransactionMonitor.@Nullable Scope borrowRights(
      Collection<TableName> views, Predicate<RuleViewDefinition> isCurrent);

  /** Makes a query, which reads {@code tables}, readable as a table by the session's SQL. */
  TransientTable createTable(String schema, RuleQuery query, List<StoredTable> tables)
      throws SQLException;

  /** Starts to change the published views. Other sessions that do so wait until this is closed. */
  Publication beginPublication() throws SQLException;

  /** Whether a statement of SQL would drop a rule set, or move one to another schema. */
  boolean changesRuleSets(String statement) throws SQLException;

  /** Refuses a statement of SQL that would lose a rule set without saying so. */
  void checkKeepsRuleSets(String statement) throws SQLException;

  /** Waits, for the session's lock timeout at most, until no transaction is changing rule sets. */
  StoreLock lockStore() throws SQLException;

  /** Keeps every transaction from changing rule sets. */
  interface StoreLock extends AutoCloseable {
    /** Starts a publication that takes over the lock. */
    Publication beginPublication() throws SQLException;

    @Override
    void close();
  }

  /** One change of the published views. */
  interface Publication extends AutoCloseable {
    /** A session of its own, with every right, which sees only what is committed. */
    Backend backend();

    /**
     * Begins a transaction of {@link #backend} that may write to the store. It fails at once if
     * another is doing so, since every session would wait for this one.
     */
    void lockStore() throws SQLException;

    /** What was published last. */
    List<RuleViewDefinition> definitions();

    /** The views that SQL has dropped since then. */
    Set<TableName> droppedViews();

    /** The present name of a schema that had a rule set then, or null if it has been dropped. */
    @Nullable String currentName(String schema);

    /**
     * Makes the database's rule views match these.
     *
     * @param sets every stored set, with or without views, by its schema and name
     * @param formerSets sets that are known to have been stored, so that their views are not
     *     waiting to be restored
     * @param indivisible the views that cannot be dropped without losing more of their set
     */
    void publish(
        List<RuleViewDefinition> views,
        Set<TableName> sets,
        Set<TableName> formerSets,
        Set<TableName> indivisible)
        throws SQLException;

    @Override
    void close() throws SQLException;
  }
}

package org.hornbridge.session;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Strings;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.ImmutableList;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.hornbridge.api.FixedRule;
import org.hornbridge.api.RuleFunction;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.BackendProvider;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.files.FileAccess;
import org.hornbridge.planner.EngineMode;
import org.hornbridge.program.ParseContext;
import org.hornbridge.translator.ProgramCompiler;
import org.jspecify.annotations.Nullable;

/**
 * The state of one connection: its backend, settings, transactions, stored rules and cached
 * commands.
 */
public final class Session implements AutoCloseable {
  private static final int MAX_COMMANDS = 64;
  private static final int MAX_CACHED_TEXT_LENGTH = 1 << 15;

  private final Cache<List<Object>, Command> commands =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MAX_COMMANDS).softValues().build();
  private final Backend backend;
  private final ConnectionOptions options;
  private final ReentrantLock commandLock = new ReentrantLock();

  private final JavaFunctions functions = new JavaFunctions();
  private final IdentifierCasing casing;
  private final List<Object> identity;
  private final RuleSetStore ruleStore;
  private final TransactionManager transactions;
  private volatile @Nullable StatementBudget currentBudget;
  private volatile @Nullable Statement currentStatement;
  private volatile boolean readOnly;
  private volatile FileAccess fileAccess;
  private List<Object> catalogVersion = List.of();
  private @Nullable SessionCatalog catalog;

  private final String url;

  private Session(Backend backend, ConnectionOptions options, String url) throws SQLException {
    this.url = url;
    this.fileAccess = FileAccess.sandboxed(options.files());
    this.backend = backend;
    this.options =
        options.engine() == EngineMode.AUTO && backend.isDistributed()
            ? options.withEngine(EngineMode.DATABASE)
            : options;
    try {
      this.casing = IdentifierCasing.of(backend.connection().getMetaData());
      this.ruleStore = new RuleSetStore(backend, casing);
      this.transactions = new TransactionManager(this);
      this.identity =
          List.of(
              requireNonNullElse(backend.cacheKey(), url),
              Strings.nullToEmpty(backend.connection().getMetaData().getUserName()));
      DdlRedoLog.recover(backend);
      ruleStore.tryUpgrade();
      for (RuleFunction function : ServiceLoader.load(RuleFunction.class)) {
        functions.register(function);
      }
      for (FixedRule rule : ServiceLoader.load(FixedRule.class)) {
        functions.register(rule);
      }
    } catch (SQLException | RuntimeException | ServiceConfigurationError e) {
      backend.close();
      throw e;
    }
  }

  public static Session open(ConnectionUrl connectionUrl) throws SQLException {
    ConnectionOptions options = ConnectionOptions.of(connectionUrl.settings());
    List<String> known = new ArrayList<>();
    for (BackendProvider provider : Providers.ALL) {
      if (connectionUrl.backendUrl().startsWith(provider.prefix())) {
        return new Session(
            provider.open(connectionUrl.backendUrl(), connectionUrl.backendProperties()),
            options,
            connectionUrl
                .backendUrl()
                .replaceFirst("^jdbc:", ConnectionUrl.PREFIX)
                .replaceFirst("(?s)[;?].*", ""));
      }
      known.add(provider.prefix().replace("jdbc:", ConnectionUrl.PREFIX));
    }
    throw new SQLNonTransientConnectionException(
        "no backend serves this URL. It must begin with "
            + String.join(" or ", known)
            + ", unless another backend's jar is on the class path",
        "08001");
  }

  private static final class Providers {
    static final List<BackendProvider> ALL =
        ImmutableList.copyOf(
            ServiceLoader.load(BackendProvider.class, Session.class.getClassLoader()));
  }

  public Backend backend() {
    return backend;
  }

  /** Creates the context for one execution of a plan on this connection. */
  public ExecutionContext executionContext(
      List<@Nullable Object> parameters, StatementBudget budget) {
    return new ExecutionContext(
        backend, parameters, budget, options.threads(), options.cache(), null);
  }

  /** The cached command for a text, with its plans, or else a new one. */
  public Command cachedCommand(Span text, Function<Span, Command> factory) {
    if (!options.cache() || text.source().text().length() > MAX_CACHED_TEXT_LENGTH) {
      return factory.apply(text);
    }
    return commands
        .asMap()
        .computeIfAbsent(
            List.of(
                Strings.nullToEmpty(text.source().name()),
                text.source().text(),
                text.start(),
                text.end()),
            key -> factory.apply(text));
  }

  public ConnectionOptions options() {
    return options;
  }

  /** The URL without its settings, which may hold a password. */
  public String url() {
    return url;
  }

  /** The database, and then the user. */
  List<Object> identity() {
    return identity;
  }

  public IdentifierCasing casing() {
    return casing;
  }

  public RuleSetStore ruleStore() {
    return ruleStore;
  }

  public JavaFunctions functions() {
    return functions;
  }

  public boolean isReadOnly() {
    return readOnly;
  }

  public void setReadOnly(boolean on) {
    readOnly = on;
  }

  /**
   * The current catalog. It is the same object as last time, unless a table, a rule set or a
   * function may have changed.
   */
  public SessionCatalog catalog() throws SQLException {
    List<Object> version =
        List.of(
            backend.catalogVersion(), ruleStore.sets(), functions.byName(), functions.fixedRules());
    ruleStore.checkFormat();
    if (catalog == null || !version.equals(catalogVersion)) {
      catalog = new SessionCatalog(this);
      catalogVersion = version;
    }
    return catalog;
  }

  /** A private catalog, to which the caller can add tables that do not exist yet. */
  public SessionCatalog draftCatalog() throws SQLException {
    return new SessionCatalog(this);
  }

  public ProgramCompiler.Parsed parse(Span text, Dialect dialect, int firstParameter) {
    return ProgramCompiler.parse(text, dialect, parseContext(firstParameter).withoutConsole());
  }

  public ParseContext parseContext(int firstParameter) {
    return new ParseContext(
        functions.byName(),
        functions.fixedRules(),
        firstParameter,
        fileAccess,
        new Tables(null),
        new ParseTimeReads(this),
        options.wordSize(),
        new AtomicBoolean());
  }

  /**
   * A rule set must mean the same to everyone, so it takes nothing from the connection but its
   * functions.
   */
  public ProgramCompiler.Parsed parseRules(Span text, Dialect dialect, String homeSchema) {
    return ProgramCompiler.parse(
        text,
        dialect,
        new ParseContext(
            functions.byName(),
            functions.fixedRules(),
            0,
            FileAccess.sandboxed(null),
            new Tables(Identifier.exact(homeSchema)),
            ParseContext.Reader.EMPTY,
            Integer.SIZE,
            new AtomicBoolean()));
  }

  /** The tables of one schema, or of the current one, as they are when a front end asks. */
  private final class Tables implements ParseContext.Tables {
    private final @Nullable Identifier homeSchema;

    Tables(@Nullable Identifier homeSchema) {
      this.homeSchema = homeSchema;
    }

    @Override
    public @Nullable List<String> columns(Identifier table) {
      return currentCatalog().columnNames(homeSchema, table);
    }

    @Override
    public @Nullable TableColumnMetadata details(Identifier table) {
      return currentCatalog().details(homeSchema, table);
    }

    @Override
    public List<String> names() {
      return currentCatalog().baseTableNames(homeSchema);
    }

    private SessionCatalog currentCatalog() {
      try {
        return catalog();
      } catch (SQLException e) {
        throw new BackendException(e);
      }
    }
  }

  /**
   * Sets the folders that programs may use. It is for the command line, which runs as the files'
   * owner.
   */
  public void setFileAccess(FileAccess chosen) {
    fileAccess = chosen;
    commands.invalidateAll();
  }

  public void checkWritable() {
    if (readOnly) {
      throw new DatalogException(
          ErrorKind.READ_ONLY, "the statement writes, but the connection is read-only");
    }
  }

  public TransactionManager transactions() {
    return transactions;
  }

  /** Does work that writes, so that all of it happens or none. */
  public <T> T atomically(Work<T> work) throws SQLException {
    checkWritable();
    return transactions.run(work, TransactionManager.Completion.COMMIT_CHECKED);
  }

  /** Does work that writes, and then undoes its writes. */
  public <T> T runAndRollBack(Work<T> work) throws SQLException {
    checkWritable();
    return transactions.run(work, TransactionManager.Completion.ROLLBACK);
  }

  /**
   * Does work that may commit, even if it then fails. Whatever it commits is durable when this
   * returns.
   */
  public <T> T durably(Work<T> work) throws SQLException {
    try {
      return work.run();
    } catch (SQLException e) {
      throw SqlExceptions.detectDiskFull(ruleStore.addFormatHint(e));
    } finally {
      backend.flushCommits();
    }
  }

  /** Work on a command, which may throw any of our exceptions. */
  public interface Work<T> {
    T run() throws SQLException;
  }

  /**
   * Runs work under the session's lock and a budget, and converts any failure to an {@code
   * SQLException}.
   */
  public <T> T runLocked(StatementBudget budget, Work<T> work) throws SQLException {
    CancellationCheck cancellation = CancellationCheck.install(budget::checkWithHeap);
    try (cancellation) {
      lock(budget);
      StatementBudget outer = currentBudget;
      currentBudget = budget;
      try {
        return work.run();
      } finally {
        currentBudget = outer;
        commandLock.unlock();
      }
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError | AssertionError e) {
      throw SqlExceptions.fromThrowable(e);
    }
  }

  /** Work that needs a budget. */
  interface BudgetedWork<T> {
    T run(StatementBudget budget) throws SQLException;
  }

  /** Does work under the budget of the running command, or else under one of its own. */
  <T> T withBudget(BudgetedWork<T> work) throws SQLException {
    StatementBudget outer = currentBudget;
    if (outer != null && commandLock.isHeldByCurrentThread()) {
      return work.run(outer);
    }
    Statement statement = currentStatement;
    long seconds = statement == null ? 0 : statement.getQueryTimeout();
    try (StatementBudget budget =
            new StatementBudget(
                options
                    .limits()
                    .withTimeoutAtMost(seconds == 0 ? ResourceLimits.NONE : seconds * 1000));
        ProcessList.Running listed = ProcessList.start(this, budget)) {
      return runLocked(listed.budget(), () -> work.run(budget));
    }
  }

  /**
   * Runs plain SQL for a statement, whose timeout and cancel then cover the check of invariants
   * too.
   */
  public <T> T runForStatement(Statement statement, Work<T> work) throws SQLException {
    currentStatement = statement;
    try {
      return durably(work);
    } finally {
      currentStatement = null;
    }
  }

  /** The statement whose plain SQL is running, if any. */
  @Nullable Statement currentStatement() {
    return currentStatement;
  }

  /**
   * Stops a check of invariants that this statement is waiting for, or with null any that is
   * running.
   */
  public void cancelInvariantCheck(@Nullable Statement statement) {
    StatementBudget budget = currentBudget;
    if (budget != null && (statement == null || statement.equals(currentStatement))) {
      budget.cancel();
    }
  }

  private void lock(StatementBudget budget) {
    try {
      while (!commandLock.tryLock() && !commandLock.tryLock(50, TimeUnit.MILLISECONDS)) {
        budget.check();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new DatalogException(ErrorKind.CANCELLED, "the statement was interrupted");
    }
  }

  /** Waits for work in progress, which the caller should have cancelled. */
  @Override
  public void close() throws SQLException {
    commandLock.lock();
    try {
      backend.close();
    } finally {
      commandLock.unlock();
    }
  }
}

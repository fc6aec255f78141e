package org.hornbridge.session;

import static java.util.Objects.requireNonNull;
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
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendProvider;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.files.FileAccess;
import org.hornbridge.planner.EngineMode;
import org.hornbridge.program.CompilerFlags;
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

  private final JavaFunctions functions;
  private final IdentifierCasing casing;
  private final List<Object> identity;
  private final RuleSetStore ruleStore;
  private final TransactionManager transactions;
  private final @Nullable SessionRuleViews ruleViews;
  private final List<Diagnostic> warnings = new ArrayList<>();
  private volatile @Nullable StatementBudget currentBudget;
  private volatile @Nullable Statement currentStatement;
  private volatile boolean readOnly;
  private volatile FileAccess fileAccess;
  private volatile CompilerFlags compilerFlags = CompilerFlags.NONE;
  private List<Object> catalogVersion = List.of();
  private @Nullable SessionCatalog catalog;

  private final String url;

  private Session(Backend backend, ConnectionOptions options, String url, JavaFunctions functions)
      throws SQLException {
    this.url = url;
    this.fileAccess = FileAccess.sandboxed(options.files());
    this.backend = backend;
    this.options =
        options.engine() == EngineMode.AUTO && backend.isDistributed()
            ? options.withEngine(EngineMode.DATABASE)
            : options;
    this.functions = functions;
    this.casing = IdentifierCasing.of(backend.connection().getMetaData());
    this.ruleStore = new RuleSetStore(backend, casing);
    this.transactions = new TransactionManager(this);
    this.identity =
        List.of(
            requireNonNullElse(backend.cacheKey(), url),
            Strings.nullToEmpty(backend.connection().getMetaData().getUserName()));
    RuleViewHost host = backend.ruleViewHost();
    this.ruleViews = host == null ? null : new SessionRuleViews(this, host);
  }

  /** A session with these settings and functions over another backend, which it does not own. */
  Session over(Backend other) throws SQLException {
    return new Session(other, options, url, functions);
  }

  private static Session start(Backend backend, ConnectionOptions options, String url)
      throws SQLException {
    try {
      Session session = new Session(backend, options, url, JavaFunctions.fromClassPath());
      DdlRedoLog.recover(backend);
      session.ruleStore.tryUpgrade();
      SessionRuleViews views = session.ruleViews;
      if (views != null) {
        views
            .host()
            .attach(
                views,
                other ->
                    requireNonNull(
                        new Session(other, options, url, JavaFunctions.fromClassPath()).ruleViews));
        views.publish();
      }
      return session;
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
        return start(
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

  /** Null unless the database resolves rule views itself. */
  public @Nullable SessionRuleViews ruleViews() {
    return ruleViews;
  }

  /** Brings the database's views up to date with the committed rule sets, if it has such views. */
  public void publishRuleViews() {
    if (ruleViews != null) {
      ruleViews.publish();
    }
  }

  void addWarning(Diagnostic warning) {
    if (!warnings.contains(warning)) {
      warnings.add(warning);
    }
  }

  /** The warnings of the rule views that the last statement read. */
  public List<Diagnostic> ruleViewWarnings() {
    return List.copyOf(warnings);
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
        new ParseTimeTables(this, null),
        new ParseTimeReads(this),
        options.wordSize(),
        compilerFlags,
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
            new ParseTimeTables(this, Identifier.exact(homeSchema)),
            ParseContext.Reader.EMPTY,
            Integer.SIZE,
            CompilerFlags.NONE,
            new AtomicBoolean()));
  }

  /**
   * Sets the folders that programs may use. It is for the command line, which runs as the files'
   * owner.
   */
  public void setFileAccess(FileAccess chosen) {
    fileAccess = chosen;
    commands.invalidateAll();
  }

  public void setCompilerFlags(CompilerFlags flags) {
    compilerFlags = flags;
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
   * Runs a statement, which may commit even if it then fails. Whatever it commits is durable when
   * this returns.
   */
  public <T> T durably(Work<T> work) throws SQLException {
    warnings.clear();
    publishRuleViews();
    try {
      return work.run();
    } catch (SQLException e) {
      throw SqlExceptions.detectDiskFull(
          ruleStore.addFormatHint(ruleViews == null ? e : ruleViews.originalError(e)));
    } finally {
      try {
        endRuleViewReads();
        publishRuleViews();
      } finally {
        backend.flushCommits();
      }
    }
  }

  private void endRuleViewReads() throws SQLException {
    if (ruleViews != null && !ruleViews.host().isInsideStatement()) {
      ruleViews.endStatement();
      ruleViews.host().endStatement();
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

  /** The budget of the command that this thread is running, if any. */
  @Nullable StatementBudget commandBudget() {
    return commandLock.isHeldByCurrentThread() ? currentBudget : null;
  }

  /** Work that needs a budget. */
  interface BudgetedWork<T> {
    T run(StatementBudget budget) throws SQLException;
  }

  /** Does work under the budget of the running command, or else under one of its own. */
  <T> T withBudget(BudgetedWork<T> work) throws SQLException {
    StatementBudget outer = commandBudget();
    if (outer != null) {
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
   * Runs plain SQL for a statement, whose timeout and cancel then cover rule views and invariants
   * too.
   */
  public <T> T runForStatement(Statement statement, Work<T> work) throws SQLException {
    // The database may call back for a rule view, which uses the session's state as a command does.
    boolean locks = ruleViews != null && ruleViews.host().hasViews();
    if (locks) {
      commandLock.lock();
    }
    currentStatement = statement;
    try {
      return durably(work);
    } finally {
      currentStatement = null;
      if (locks) {
        commandLock.unlock();
      }
    }
  }

  /** The statement whose plain SQL is running, if any. */
  @Nullable Statement currentStatement() {
    return currentStatement;
  }

  /** Stops the driver's part of a plain SQL statement, or with null all of whatever is running. */
  public void cancel(@Nullable Statement statement) {
    StatementBudget budget = currentBudget;
    Statement plain = currentStatement;
    if (statement == null || statement.equals(plain)) {
      if (budget != null) {
        budget.cancel();
      }
      if (ruleViews != null) {
        ruleViews.cancel();
      }
    }
    if (statement == null && plain != null && commandLock.isLocked()) {
      cancelQuietly(plain);
    }
  }

  static void cancelQuietly(Statement statement) {
    try {
      statement.cancel();
    } catch (SQLException e) {
      // It has ended already.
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
    try (backend) {
      if (ruleViews != null) {
        ruleViews.beforeClose();
      }
    } finally {
      commandLock.unlock();
    }
  }
}

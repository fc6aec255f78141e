package org.hornbridge.session;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hornbridge.backend.Cursor;
import org.hornbridge.budget.Budget;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.engine.Execution;
import org.hornbridge.planner.PreparedPlan;
import org.hornbridge.translator.Translator;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Runs a Datalog program, and keeps its plan for as long as the catalog stays the same. */
final class ProgramCommand implements Command {
  private static final int MOST_PLANS = 16;

  private final Span text;
  private final Session session;
  private final Map<List<Type>, Compiled> plans = new HashMap<>();
  private @Nullable Translator parsed;
  private @Nullable Object catalogVersion;

  /** The program compiled for parameters of certain types. */
  private final class Compiled {
    private final Translator.Translation translation;
    private @Nullable PreparedPlan plan;

    Compiled(List<Type> parameterTypes) throws SQLException {
      this.translation = translator().translate(session.backend().catalog(), parameterTypes);
    }

    PreparedPlan plan() {
      if (plan == null) {
        plan = new PreparedPlan(translation.plan(), session.backend().sql());
      }
      return plan;
    }

    List<Heading> headings() {
      return translation.plan().outputs().stream()
          .map(o -> new Heading(o.name(), o.columns()))
          .toList();
    }
  }

  ProgramCommand(Span text, Session session) {
    this.text = text;
    this.session = session;
  }

  @Override
  public Description describe() throws SQLException {
    List<Type> expected = expectedTypes();
    return new Description(expected, compiled(expected).headings());
  }

  @Override
  public Outcome execute(List<@Nullable Object> given, Budget budget) throws SQLException {
    Parameters parameters = Parameters.bind(given, expectedTypes());
    Compiled compiled = compiled(parameters.types());
    List<Diagnostic> warnings = new ArrayList<>(compiled.translation.warnings());
    List<Cursor> cursors =
        compiled
            .plan()
            .run(
                new Execution(session.backend(), parameters.values(), budget),
                session.options().engine(),
                warnings::add);
    List<Heading> headings = compiled.headings();
    return new Outcome(
        IntStream.range(0, cursors.size())
            .mapToObj(i -> new Result(headings.get(i), cursors.get(i)))
            .toList(),
        warnings);
  }

  /** The plan as text, for parameters of the types that their places suggest. */
  Outcome explain(Heading heading, Budget budget) throws SQLException {
    Compiled compiled = compiled(expectedTypes());
    String plan =
        compiled
            .plan()
            .explain(
                new Execution(session.backend(), List.of(), budget), session.options().engine());
    Cursor row = Cursor.of(List.of(List.of(plan)));
    return new Outcome(List.of(new Result(heading, row)), compiled.translation.warnings());
  }

  private List<Type> expectedTypes() throws SQLException {
    Object version = session.backend().catalogVersion();
    if (!version.equals(catalogVersion) || plans.size() > MOST_PLANS) {
      plans.clear();
      catalogVersion = version;
    }
    return compiled(Collections.nCopies(translator().parameterCount(), Type.NULL))
        .translation
        .parameterTypes();
  }

  private Compiled compiled(List<Type> parameterTypes) throws SQLException {
    Compiled compiled = plans.get(parameterTypes);
    if (compiled == null) {
      compiled = new Compiled(parameterTypes);
      plans.put(parameterTypes, compiled);
    }
    return compiled;
  }

  private Translator translator() {
    if (parsed == null) {
      parsed = Translator.parse(text, session.options().dialect());
    }
    return parsed;
  }
}

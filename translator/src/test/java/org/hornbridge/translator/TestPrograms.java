package org.hornbridge.translator;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Checker;
import org.hornbridge.check.Predicate;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.files.FileAccess;
import org.hornbridge.program.CompilerFlags;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Parses and checks standard-dialect text against the tables of {@link InMemoryCatalog}. */
public final class TestPrograms {
  private TestPrograms() {}

  public static Program parse(String text) {
    ParseContext context =
        new ParseContext(
            Map.of(),
            Map.of(),
            0,
            FileAccess.sandboxed(null),
            new NoTables(),
            ParseContext.Reader.EMPTY,
            64,
            CompilerFlags.NONE,
            new AtomicBoolean());
    return ProgramCompiler.parse(
            SourceText.of(text).span(0, text.length()), Dialect.STANDARD, context)
        .programs()
        .get(0);
  }

  public static CheckedProgram check(String text, Type... parameters) {
    return check(parse(text), parameters);
  }

  public static CheckedProgram check(Program program, Type... parameters) {
    return Checker.check(program, new InMemoryCatalog(), List.of(parameters), new Diagnostics());
  }

  /** The errors that checking reports, each as {@code KIND [source text] message}. */
  public static List<String> errors(String text) {
    Program program = parse(text);
    try {
      check(program);
      return List.of();
    } catch (DatalogException e) {
      return e.diagnostics().stream().map(TestPrograms::describe).toList();
    }
  }

  /** The advice that comes with a program's first error. */
  public static @Nullable String advice(String text) {
    return catchThrowableOfType(DatalogException.class, () -> check(text))
        .diagnostics()
        .get(0)
        .advice();
  }

  public static String describe(Diagnostic diagnostic) {
    return diagnostic.kind()
        + " ["
        + requireNonNull(diagnostic.span()).text()
        + "] "
        + diagnostic.message();
  }

  public static List<Predicate.Derived> queried(CheckedProgram program) {
    return program.queries().stream().map(CheckedProgram.TypedQuery::predicate).toList();
  }

  public static List<Definition> definitions(CheckedProgram program) {
    return program.strata().stream().flatMap(List::stream).toList();
  }

  public static Definition definition(CheckedProgram program, String name) {
    return definitions(program).stream()
        .filter(definition -> definition.predicate().name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** Each stratum as the sorted names of its relations, separated by commas. */
  public static List<String> names(List<List<Definition>> strata) {
    return strata.stream()
        .map(
            stratum ->
                stratum.stream()
                    .map(definition -> definition.predicate().name())
                    .sorted()
                    .collect(joining(", ")))
        .toList();
  }

  /**
   * Asserts that the strata have exactly the expected rules, one on each line, in the notation of
   * {@link RulePrinter}. The order of the rules and the names of their variables do not matter.
   */
  public static void assertRules(List<List<Definition>> strata, String expected) {
    assertThat(RulePrinter.print(strata))
        .containsExactlyInAnyOrderElementsOf(expected.lines().map(RulePrinter::normalise).toList());
  }

  /** The standard dialect does not look at tables while it parses. */
  private static final class NoTables implements ParseContext.Tables {
    @Override
    public @Nullable List<String> columns(Identifier table) {
      return null;
    }

    @Override
    public @Nullable TableColumnMetadata details(Identifier table) {
      return null;
    }

    @Override
    public List<String> names() {
      return List.of();
    }
  }
}

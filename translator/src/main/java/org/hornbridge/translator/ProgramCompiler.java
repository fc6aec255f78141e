package org.hornbridge.translator;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.hornbridge.algebra.Column;
import org.hornbridge.algebra.Plan;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.Checker;
import org.hornbridge.check.Predicate;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.lower.LowerProgram;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.rewrite.BindingPolicy;
import org.hornbridge.rewrite.Rewriter;
import org.hornbridge.value.Type;

/**
 * The entry point for translating program text to algebra. Each step throws a {@code
 * DatalogException} with every error that it finds.
 */
public final class ProgramCompiler {
  private ProgramCompiler() {}

  /** The programs that a text stands for, to be run in order. */
  public record Parsed(List<Program> programs, List<Diagnostic> warnings, boolean singleUse) {}

  /**
   * A program as algebra, with an output for each query.
   *
   * @param alternatives other plans for the same results, which may be cheaper on some data
   * @param parameterTypes the type that each parameter's context expects, or NULL if it takes any
   */
  public record Translation(
      Plan plan,
      List<Supplier<Plan>> alternatives,
      List<Type> parameterTypes,
      List<Diagnostic> warnings) {}

  public static Parsed parse(Span text, Dialect dialect, ParseContext context) {
    Diagnostics diagnostics = new Diagnostics();
    return new Parsed(
        dialect.parse(text, context, diagnostics),
        diagnostics.warnings(),
        context.singleUse().get());
  }

  /**
   * Checks a linked program and lowers it.
   *
   * @param parameterTypes the type of each parameter's value, or NULL where it is not known
   */
  public static Translation translate(Program program, Catalog catalog, List<Type> parameterTypes) {
    Diagnostics diagnostics = new Diagnostics();
    CheckedProgram checked = Checker.check(program, catalog, parameterTypes, diagnostics);
    BindingPolicy policy = BindingPolicy.smallDemand();
    Plan plan = LowerProgram.lower(Rewriter.rewrite(checked, policy));

    return new Translation(
        plan,
        policy.alternatives().stream()
            .<Supplier<Plan>>map(
                other -> () -> LowerProgram.lower(Rewriter.rewrite(checked, other)))
            .toList(),
        checked.parameterTypes(),
        diagnostics.warnings());
  }

  /** Checks a linked program without parameters, and gives the columns of each query. */
  public static List<List<Column>> columns(Program program, Catalog catalog) {
    CheckedProgram checked = Checker.check(program, catalog, List.of(), new Diagnostics());
    Map<Predicate, List<Type>> types =
        checked.strata().stream()
            .flatMap(List::stream)
            .collect(
                Collectors.toMap(
                    CheckedProgram.Definition::predicate, CheckedProgram.Definition::types));
    return checked.queries().stream()
        .map(
            query ->
                LowerProgram.columns(
                    query.predicate(), requireNonNull(types.get(query.predicate()))))
        .toList();
  }
}

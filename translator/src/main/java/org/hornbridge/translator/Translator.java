package org.hornbridge.translator;

import java.util.List;
import org.hornbridge.algebra.Plan;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.Checker;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.lower.LowerProgram;
import org.hornbridge.program.Program;
import org.hornbridge.value.Type;

/** A parsed program, ready to be translated against a catalog. */
public final class Translator {
  private final Program program;
  private final List<Diagnostic> parseWarnings;

  private Translator(Program program, List<Diagnostic> parseWarnings) {
    this.program = program;
    this.parseWarnings = parseWarnings;
  }

  /**
   * A program as algebra.
   *
   * @param parameterTypes the type that each parameter's place suggests, or NULL if it takes any
   */
  public record Translation(Plan plan, List<Type> parameterTypes, List<Diagnostic> warnings) {}

  /**
   * Parses a program.
   *
   * @throws DatalogException with every syntax error
   */
  public static Translator parse(Span text, Dialect dialect) {
    Diagnostics diagnostics = new Diagnostics();
    return new Translator(dialect.parse(text, diagnostics), diagnostics.warnings());
  }

  public int parameterCount() {
    return program.parameterCount();
  }

  /**
   * Checks the program and lowers it.
   *
   * @param parameterTypes the type of each parameter's value, or NULL where it is not known
   * @throws DatalogException with every error found
   */
  public Translation translate(Catalog catalog, List<Type> parameterTypes) {
    Diagnostics diagnostics = new Diagnostics();
    parseWarnings.forEach(diagnostics::add);
    CheckedProgram checked = Checker.check(program, catalog, parameterTypes, diagnostics);
    if (program.queries().isEmpty()) {
      throw new DatalogException(
          Fault.BAD_STATEMENT,
          program.rules().isEmpty() ? null : program.rules().get(0).relation().span(),
          "this text asks nothing, and rules and facts last only for their statement",
          "Add a query (?- ...), or keep the rules with CREATE RULES name AS $$ ... $$.");
    }
    return new Translation(
        LowerProgram.lower(checked), checked.parameterTypes(), diagnostics.warnings());
  }
}

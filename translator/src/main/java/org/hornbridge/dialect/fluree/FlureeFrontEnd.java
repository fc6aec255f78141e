package org.hornbridge.dialect.fluree;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;

/** Parses Fluree's JSON. Each top-level object is a statement. */
public final class FlureeFrontEnd {
  private static final Pattern START = Pattern.compile("[\\s\\uFEFF]*+\\[?\\s*+\\{\\s*+\"");

  private FlureeFrontEnd() {}

  /** Whether the start of a text identifies this dialect. */
  public static boolean hasDistinctivePrefix(CharSequence text) {
    return START.matcher(text).lookingAt();
  }

  /** Parses a text into programs to run in order. */
  public static List<Program> parse(Span text, ParseContext parseContext) {
    List<SpannedJson> statements = SpannedJson.read(text);
    if (parseContext.isRuleSet()) {
      return List.of(
          QueryAndRuleTranslator.views(
              statements, text, new LedgerMetadata(parseContext, false, text), parseContext));
    }
    LedgerMetadata ledger =
        new LedgerMetadata(
            parseContext, statements.stream().anyMatch(QueryAndRuleTranslator::isQuery), text);
    List<Program> programs = new ArrayList<>();
    for (SpannedJson statement : statements) {
      if (!QueryAndRuleTranslator.isQuery(statement)
          && statement.get("insert") == null
          && statement.get("delete") == null) {
        throw statement.error("a statement has select, selectDistinct, ask, insert or delete");
      }
      Program program =
          QueryAndRuleTranslator.isQuery(statement)
              ? QueryAndRuleTranslator.query(statement, ledger, parseContext)
              : TransactionTranslator.of(statement, ledger, parseContext);
      if (program != null) {
        programs.add(program);
      }
    }
    return programs.isEmpty()
        ? List.of(
            new Program(List.of(Declaration.placeholder(text)), List.of(), List.of(), Map.of(), 0))
        : programs;
  }
}

package org.hornbridge.check;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;

/** Matches the arguments of an atom with the columns of its relation. */
public final class ArgumentPositions {
  private ArgumentPositions() {}

  /**
   * The position of the column that each argument matches. Throws if the arity or a label is wrong.
   */
  public static List<Integer> of(
      Object relation, List<String> columns, List<Literal.Argument> arguments) {
    long positional = arguments.stream().filter(argument -> argument.label() == null).count();
    if (positional == arguments.size()
        ? positional != columns.size()
        : positional > columns.size()) {
      throw new DatalogException(
          ErrorKind.ARITY,
          relation instanceof RelationName name ? name.span() : null,
          "%s has %s, but is given %s"
              .formatted(relation, Plurals.count(columns.size(), "column"), positional),
          columns.isEmpty()
              ? null
              : "Give all of %s in order, or name the ones you need, as in %s: X."
                  .formatted(formatColumns(columns), Identifier.toSourceText(columns.get(0))));
    }
    Set<Integer> positions = new LinkedHashSet<>();
    for (Literal.Argument argument : arguments) {
      int column = column(relation, columns, argument, positions.size());
      if (!positions.add(column)) {
        throw new DatalogException(
            ErrorKind.AMBIGUOUS_NAME,
            argument.span(),
            "the column " + Identifier.toSourceText(columns.get(column)) + " is given twice",
            "Give it once, and compare with = in the body.");
      }
    }
    return List.copyOf(positions);
  }

  private static int column(
      Object relation, List<String> columns, Literal.Argument argument, int position) {
    Identifier label = argument.label();
    if (label == null) {
      return position;
    }
    String found = label.findIn(columns);
    if (found == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_COLUMN,
          argument.span(),
          relation + " has no column " + label,
          SpellingSuggestions.suggest(
              label.text(),
              columns.stream().map(Identifier::toSourceText).toList(),
              "Its columns are " + formatColumns(columns) + "."));
    }
    return columns.indexOf(found);
  }

  private static String formatColumns(List<String> columns) {
    return columns.stream().map(Identifier::toSourceText).collect(joining(", ", "(", ")"));
  }
}

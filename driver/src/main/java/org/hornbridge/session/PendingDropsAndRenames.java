package org.hornbridge.session;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.value.Type;

/**
 * Renames and drops of tables that are about to happen and cannot be undone. Invariants are checked
 * beforehand as if they had happened.
 *
 * @param removed names that will no longer exist. An invariant reads such a table as empty
 * @param replacements for a name, the table of the same schema that will take it
 */
public record PendingDropsAndRenames(
    List<TableNameMatcher> removed, Map<TableNameMatcher, Identifier> replacements) {
  public static final PendingDropsAndRenames NONE = new PendingDropsAndRenames(List.of(), Map.of());

  Stream<TableNameMatcher> names() {
    return Stream.concat(removed.stream(), replacements.keySet().stream());
  }

  /** The linked program as it would read the tables afterwards. Here names must match exactly. */
  Program applyTo(Program program) {
    if (equals(NONE)) {
      return program;
    }
    List<Declaration> declarations = new ArrayList<>(program.declarations());
    List<Rule> rules =
        program.rules().stream()
            .map(
                rule ->
                    new Rule(
                        rule.relation(),
                        rule.head(),
                        Literal.mapAtoms(rule.body(), atom -> redirect(atom, declarations)),
                        rule.span()))
            .toList();
    return new Program(
        declarations,
        rules,
        program.queries(),
        program.views(),
        program.parameterCount(),
        program.defaultLimits());
  }

  private Literal.Atom redirect(Literal.Atom atom, List<Declaration> declarations) {
    if (!(atom.relation() instanceof RelationName.Named name)) {
      return atom;
    }
    Identifier successor = replacements.get(RelationDependencies.pattern(name));
    if (successor != null) {
      return atom.rename(
          old -> new RelationName.Named(old.scope(), old.schema(), successor, old.span()));
    }
    if (!removed.contains(RelationDependencies.pattern(name))) {
      return atom;
    }
    // The table's columns may be unknown by now, so each atom gets an empty relation of its own
    // shape.
    RelationName.Named empty =
        RelationName.Named.internal("empty " + declarations.size(), name.span());
    int width = atom.arguments().size();
    declarations.add(
        new Declaration(
            empty,
            IntStream.range(0, width).mapToObj(i -> "column" + i).toList(),
            Collections.nCopies(width, Type.NULL),
            RowRetention.DISTINCT));
    return Literal.Atom.positional(
        empty, Lists.transform(atom.arguments(), Literal.Argument::term), atom.equality());
  }
}

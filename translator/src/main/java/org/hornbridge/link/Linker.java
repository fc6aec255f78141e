package org.hornbridge.link;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RelationSymbolTable;

/**
 * Links a program with the stored rule sets that it uses. Each reference to a rule view is
 * redirected to the view's relation, and the rules of its rule set are added in a scope of their
 * own.
 */
public final class Linker {
  private final RuleLibrary library;
  private final RelationSymbolTable<Boolean> defined = new RelationSymbolTable<>();
  private final Map<String, RuleLibrary.RuleSet> ruleSets = new LinkedHashMap<>();
  private final Deque<Program> pending = new ArrayDeque<>();

  /**
   * A program whose references to rule views are resolved, and the rule sets that were linked into
   * it.
   */
  public record Linked(Program program, List<RuleLibrary.RuleSet> ruleSets) {}

  private Linker(RuleLibrary library) {
    this.library = library;
  }

  public static Linked link(Program program, RuleLibrary library) {
    return new Linker(library).linkAll(program);
  }

  /** Links a rule set without a main program, so that it can be checked. */
  public static Linked link(RuleLibrary.RuleSet set, RuleLibrary library) {
    Linker linker = new Linker(library);
    linker.include(set);
    return linker.linkAll(Program.of(List.of(), List.of()));
  }

  private Linked linkAll(Program program) {
    Program main = resolve(program);
    List<Program> others = new ArrayList<>();
    while (!pending.isEmpty()) {
      others.add(resolve(pending.remove()));
    }
    return new Linked(main.mergedWith(others), List.copyOf(ruleSets.values()));
  }

  private Program resolve(Program program) {
    program.definedNames().forEach(head -> defined.define(head, () -> true));
    return program.rename(this::resolve);
  }

  private RelationName.Named resolve(RelationName.Named name) {
    try {
      if (defined.find(name) != null) {
        return name;
      }
      RuleLibrary.RuleSet enclosingSet = ruleSets.get(name.scope());
      boolean stored = Identifier.STORED_MARKER.equals(name.schema());
      Identifier schema =
          name.schema() != null && !stored
              ? name.schema()
              : enclosingSet == null ? null : Identifier.exact(enclosingSet.schema());
      RuleLibrary.View view = library.view(schema, name.name());
      if (view == null) {
        return new RelationName.Named(
            stored ? "<stored>" : name.scope(), schema, name.name(), name.span());
      }
      include(view.set());
      return new RelationName.Named(view.set().scope(), null, view.relation().name(), name.span());
    } catch (DatalogException e) {
      throw e.at(name.span());
    }
  }

  private void include(RuleLibrary.RuleSet set) {
    if (ruleSets.putIfAbsent(set.scope(), set) == null) {
      pending.add(set.program().withQueries(List.of()).inScope(set.scope()));
    }
  }
}

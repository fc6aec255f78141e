package org.hornbridge.dialect.souffle;

import com.google.common.collect.Sets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.jspecify.annotations.Nullable;

/** Flattens components, replacing each instance with the items of its component. */
final class ComponentInstantiator {
  static final Set<Kind> TYPE_DEFINITIONS =
      Set.of(Kind.SUBSET_TYPE, Kind.UNION_TYPE, Kind.RECORD_TYPE, Kind.SUM_TYPE);
  private static final int MAX_DEPTH = 100;
  private static final int MAX_NODES = 2_000_000;
  private final Diagnostics diagnostics;
  private long nodeCount;

  /** The items of a component or of the whole program, and the enclosing scope. */
  private record Scope(List<AstNode> items, @Nullable Scope outer) {
    List<AstNode> itemsOf(Kind kind) {
      return items.stream().filter(item -> item.is(kind)).toList();
    }

    List<AstNode> bases() {
      return itemsOf(Kind.COMPONENT_REFERENCE).stream().skip(1).toList();
    }

    List<AstNode> parameters() {
      return items.get(0).children();
    }
  }

  private ComponentInstantiator(Diagnostics diagnostics) {
    this.diagnostics = diagnostics;
  }

  static List<AstNode> expand(List<AstNode> items, Diagnostics diagnostics) {
    ComponentInstantiator instantiator = new ComponentInstantiator(diagnostics);
    Scope program = new Scope(items, null);
    Set<String> taken =
        AstNode.names(
            items.stream()
                .filter(item -> item.is(Kind.RELATION) || TYPE_DEFINITIONS.contains(item.kind()))
                .toList());
    Stream.concat(program.itemsOf(Kind.COMPONENT).stream(), program.itemsOf(Kind.INSTANCE).stream())
        .filter(item -> !taken.add(item.text()))
        .forEach(
            item ->
                diagnostics.error(
                    ErrorKind.DUPLICATE,
                    item.span(),
                    "the name "
                        + item.text()
                        + " is already that of a type, relation, component or instance",
                    "Rename one."));
    instantiator.check(program, Set.of());
    diagnostics.throwIfErrors();
    return instantiator.expandScope(program, Map.of(), Set.of(), 0);
  }

  private void check(Scope scope, Set<String> parameters) {
    scope
        .itemsOf(Kind.INSTANCE)
        .forEach(instance -> checkReference(instance.child(0), scope, parameters));
    for (AstNode component : scope.itemsOf(Kind.COMPONENT)) {
      Scope inner = new Scope(component.children(), scope);
      Set<String> visible = Sets.union(parameters, AstNode.names(inner.parameters()));
      inner.bases().forEach(base -> checkReference(base, scope, visible));
      checkInheritance(component, inner, visible);
      check(inner, visible);
    }
  }

  private void checkReference(AstNode reference, Scope scope, Set<String> parameters) {
    try {
      if (!parameters.contains(reference.text())) {
        require(reference, scope, Map.of());
      }
    } catch (DatalogException e) {
      diagnostics.add(e, reference.span());
    }
  }

  private void checkInheritance(AstNode component, Scope scope, Set<String> parameters) {
    Set<List<AstNode>> ancestors = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Deque<Scope> pending = new ArrayDeque<>(List.of(scope)); !pending.isEmpty(); ) {
      Scope next = pending.pop();
      next.bases().stream()
          .filter(base -> !parameters.contains(base.text()))
          .map(base -> find(base.text(), next.outer, Map.of(), 0))
          .filter(base -> base != null && ancestors.add(base.items))
          .forEach(pending::push);
    }
    if (ancestors.contains(scope.items)) {
      diagnostics.error(
          ErrorKind.BAD_STATEMENT,
          component.span(),
          "the component " + component.text() + " inherits from itself",
          null);
    }
    for (AstNode override : scope.itemsOf(Kind.OVERRIDE)) {
      if (AstNode.names(scope.itemsOf(Kind.RELATION)).contains(override.text())) {
        diagnostics.error(
            ErrorKind.BAD_STATEMENT,
            override.span(),
            override.text() + " is not inherited, so it cannot be overridden",
            null);
      } else if (ancestors.stream()
          .flatMap(List::stream)
          .anyMatch(
              item ->
                  item.is(Kind.RELATION)
                      && item.text().equals(override.text())
                      && !item.hasWord("overridable"))) {
        diagnostics.error(
            ErrorKind.BAD_STATEMENT,
            override.span(),
            override.text() + " is not overridable",
            "Add overridable to its declaration.");
      }
    }
  }

  /** Looks up a component in a scope and its bases, and then in the enclosing scopes. */
  private static @Nullable Scope find(
      String name, @Nullable Scope start, Map<String, String> binding, int depth) {
    CancellationCheck.poll();
    for (Scope scope = start; scope != null && depth < MAX_DEPTH / 10; scope = scope.outer) {
      for (AstNode component : scope.itemsOf(Kind.COMPONENT)) {
        if (component.text().equals(binding.getOrDefault(name, name))) {
          return new Scope(component.children(), scope);
        }
      }
      for (AstNode base : scope.bases()) {
        Scope inherited =
            find(name, find(base.text(), scope.outer, binding, depth + 1), binding, depth + 1);
        if (inherited != null) {
          return inherited;
        }
      }
    }
    return null;
  }

  private static Scope require(
      AstNode reference, @Nullable Scope scope, Map<String, String> binding) {
    Scope found = find(reference.text(), scope, binding, 0);
    if (found == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION,
          reference.span(),
          "there is no component named " + binding.getOrDefault(reference.text(), reference.text()),
          null);
    }
    // A type parameter may name a component without repeating that component's arguments.
    if (found.parameters().size() != reference.children().size()
        && !(binding.containsKey(reference.text()) && reference.children().isEmpty())) {
      throw new DatalogException(
          ErrorKind.ARITY,
          reference.span(),
          "the component %s takes %s, but is given %s"
              .formatted(
                  reference.text(),
                  Plurals.count(found.parameters().size(), "type parameter"),
                  reference.children().size()),
          null);
    }
    return found;
  }

  /** Returns the items of a referenced component, with arguments substituted for its parameters. */
  private List<AstNode> instantiate(
      AstNode reference,
      @Nullable Scope from,
      Map<String, String> binding,
      Set<String> overridden,
      int depth) {
    if (depth > MAX_DEPTH || nodeCount++ > MAX_NODES) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          reference.span(),
          "component instantiation goes more than "
              + MAX_DEPTH
              + " deep, or past "
              + MAX_NODES
              + " parts",
          "Check whether a component instantiates itself.");
    }
    Scope component = require(reference, from, binding);
    // A component sees only its own parameters. One that is named by a parameter, without its
    // arguments, takes them from where it is named.
    Map<String, String> inner =
        new HashMap<>(
            component.parameters().size() == reference.children().size() ? Map.of() : binding);
    for (int i = 0; i < reference.children().size(); i++) {
      inner.put(
          component.parameters().get(i).text(),
          binding.getOrDefault(reference.child(i).text(), reference.child(i).text()));
    }
    return expandScope(component, inner, overridden, depth + 1);
  }

  private List<AstNode> expandScope(
      Scope scope, Map<String, String> binding, Set<String> overridden, int depth) {
    List<AstNode> items = new ArrayList<>();
    scope
        .bases()
        .forEach(
            base ->
                items.addAll(
                    instantiate(
                        base,
                        scope.outer,
                        binding,
                        Sets.union(overridden, AstNode.names(scope.itemsOf(Kind.OVERRIDE)))
                            .immutableCopy(),
                        depth)));
    for (AstNode item : scope.items) {
      boolean isClause = item.is(Kind.CLAUSE) || item.is(Kind.SUBSUMPTION);
      if (item.is(Kind.INSTANCE)) {
        items.addAll(
            qualify(item.text(), instantiate(item.child(0), scope, binding, Set.of(), depth)));
      } else if (!item.is(Kind.COMPONENT)
          && !item.is(Kind.COMPONENT_REFERENCE)
          && !item.is(Kind.OVERRIDE)
          && !(isClause && overridden.contains(item.child(0).text().split("\\.", -1)[0]))) {
        items.add(
            binding.isEmpty()
                ? item
                : item.map(
                    node ->
                        node.is(Kind.TYPE_NAME)
                                || node.is(Kind.BRANCH)
                                || TYPE_DEFINITIONS.contains(node.kind())
                            ? node.withText(binding.getOrDefault(node.text(), node.text()))
                            : node));
      }
    }
    return items;
  }

  /** Prefixes the names that an instance defines with the instance's name. */
  private List<AstNode> qualify(String instance, List<AstNode> items) {
    Set<String> relations =
        AstNode.names(items.stream().filter(item -> item.is(Kind.RELATION)).toList());
    Set<String> types =
        AstNode.names(
            items.stream()
                .filter(item -> TYPE_DEFINITIONS.contains(item.kind()))
                .flatMap(
                    type -> Stream.concat(Stream.of(type), type.children(Kind.BRANCH).stream()))
                .toList());
    return items.stream()
        .map(
            item ->
                item.map(
                    node -> {
                      nodeCount++;
                      boolean own =
                          switch (node.kind()) {
                            case RELATION, ATOM, DIRECTIVE -> relations.contains(node.text());
                            case SUBSET_TYPE,
                                UNION_TYPE,
                                RECORD_TYPE,
                                SUM_TYPE,
                                BRANCH,
                                TYPE_NAME,
                                BRANCH_INIT ->
                                types.contains(node.text());
                            default -> false;
                          };
                      return own ? node.withText(instance + "." + node.text()) : node;
                    }))
        .toList();
  }
}

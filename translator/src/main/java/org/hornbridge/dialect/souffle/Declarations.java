package org.hornbridge.dialect.souffle;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.dialect.syntax.ParserSupport;

/** Collects and checks a program's declarations of types, relations and functors. */
final class Declarations {
  private final Diagnostics diagnostics;
  private final Map<String, AstNode> typeNodes = new LinkedHashMap<>();
  private final Map<String, TypeSet> types = new HashMap<>();
  private final Map<String, AstNode> branches = new HashMap<>();
  private final Map<String, String> typeNamesByBranch = new HashMap<>();
  private final Map<String, AstNode> relations = new LinkedHashMap<>();
  private final Map<String, AstNode> functors = new HashMap<>();
  private final Set<String> resolving = new HashSet<>();

  Declarations(List<AstNode> items, Diagnostics diagnostics) {
    this.diagnostics = diagnostics;
    TypeAttribute.PRIMITIVE.forEach(
        typeAttribute ->
            types.put(
                typeAttribute.label(),
                TypeSet.of(
                    new TypeSet.BasicType(
                        typeAttribute.label(),
                        typeAttribute,
                        TypeSet.BasicType.constant(typeAttribute)))));
    for (AstNode item : items) {
      if (ComponentInstantiator.TYPE_DEFINITIONS.contains(item.kind())) {
        define(typeNodes, item, "type");
        if (types.containsKey(item.text())) {
          error(ErrorKind.DUPLICATE, item, "the type " + item.text() + " is predefined");
        }
        item.children(Kind.BRANCH)
            .forEach(
                branch -> {
                  define(branches, branch, "branch");
                  typeNamesByBranch.put(branch.text(), item.text());
                });
      } else if (item.is(Kind.RELATION)) {
        define(relations, item, "relation");
      } else if (item.is(Kind.FUNCTOR)) {
        define(functors, item, "functor");
      }
    }
    typeNodes.values().forEach(this::type);
    items.forEach(item -> item.findAll(Kind.TYPE_NAME).forEach(this::type));
    Stream.of(typeNodes, relations)
        .flatMap(nodes -> nodes.values().stream())
        .forEach(
            node -> {
              Map<String, AstNode> seen = new HashMap<>();
              node.children(Kind.ATTRIBUTE)
                  .forEach(attribute -> define(seen, attribute, "attribute"));
            });
    relations.values().forEach(this::checkRelation);
    functors.values().stream()
        .filter(functor -> !functor.hasWord("stateful"))
        .flatMap(functor -> functor.children().stream())
        .filter(name -> !TypeAttribute.PRIMITIVE.contains(type(name).typeAttribute()))
        .forEach(
            name ->
                error(
                    ErrorKind.TYPE_CLASH,
                    name,
                    "only a stateful functor can take or give a record or an algebraic data type"));
  }

  Collection<AstNode> relations() {
    return relations.values();
  }

  Set<String> relationNames() {
    return relations.keySet();
  }

  boolean hasFunctor(String name) {
    return functors.containsKey(name);
  }

  boolean hasBranch(String name) {
    return branches.containsKey(name);
  }

  AstNode relation(String name) {
    return requireNonNull(relations.get(name));
  }

  List<TypeSet> columnTypes(String relation) {
    return attributes(relation(relation));
  }

  /** The types of a functor's parameters, and then of its result. */
  List<TypeSet> signature(String functor) {
    return requireNonNull(functors.get(functor)).children(Kind.TYPE_NAME).stream()
        .map(this::type)
        .toList();
  }

  List<TypeSet> branchFields(String branch) {
    return attributes(requireNonNull(branches.get(branch)));
  }

  TypeSet typeOfBranch(String branch) {
    return requireNonNull(types.get(typeNamesByBranch.get(branch)));
  }

  List<TypeSet> recordFields(TypeSet record) {
    return attributes(requireNonNull(typeNodes.get(record.members().iterator().next().name())));
  }

  List<String> recordFieldNames(TypeSet record) {
    return List.copyOf(
        AstNode.names(
            requireNonNull(typeNodes.get(record.members().iterator().next().name())).children()));
  }

  private List<TypeSet> attributes(AstNode owner) {
    return owner.children(Kind.ATTRIBUTE).stream()
        .map(attribute -> type(attribute.child(0)))
        .toList();
  }

  /**
   * Resolves the type that a node names or defines. After an error it returns {@link TypeSet#ALL},
   * to avoid further errors.
   */
  TypeSet type(AstNode name) {
    TypeSet known = types.get(name.text());
    if (known != null) {
      return known;
    }
    AstNode definition = typeNodes.get(name.text());
    if (definition == null) {
      diagnostics.error(
          ErrorKind.TYPE_CLASH,
          name.span(),
          "there is no type named " + name.text(),
          SpellingSuggestions.suggest(
              name.text(),
              Sets.union(types.keySet(), typeNodes.keySet()),
              "Define it with .type."));
      return TypeSet.ALL;
    }
    if (resolving.size() > ParserSupport.MAX_NESTING) {
      throw ParserSupport.tooDeep(name.span());
    }
    TypeSet type =
        resolving.add(name.text())
            ? resolve(definition)
            : error(
                ErrorKind.TYPE_CLASH,
                definition,
                "the type " + name.text() + " is defined in terms of itself");
    resolving.remove(name.text());
    types.put(name.text(), type);
    return type;
  }

  private TypeSet resolve(AstNode definition) {
    if (definition.is(Kind.RECORD_TYPE) || definition.is(Kind.SUM_TYPE)) {
      return TypeSet.of(
          new TypeSet.BasicType(
              definition.text(),
              definition.is(Kind.SUM_TYPE) ? TypeAttribute.BRANCH : TypeAttribute.RECORD,
              null));
    }
    List<TypeSet> parts = definition.children().stream().map(this::type).toList();
    TypeSet all =
        new TypeSet(
            parts.stream().flatMap(part -> part.members().stream()).collect(Collectors.toSet()));
    if (all.isAll() || (definition.is(Kind.UNION_TYPE) && parts.size() == 1)) {
      return all.isAll() ? TypeSet.ALL : all;
    }
    if (!TypeAttribute.PRIMITIVE.containsAll(all.typeAttributes())) {
      return error(
          ErrorKind.TYPE_CLASH,
          definition,
          "the "
              + (definition.is(Kind.UNION_TYPE) ? "union " : "subset type ")
              + definition.text()
              + " cannot be made from a record or an algebraic data type");
    }
    if (definition.is(Kind.UNION_TYPE)) {
      return all.typeAttributes().size() == 1
          ? all
          : error(
              ErrorKind.TYPE_CLASH,
              definition,
              "the union "
                  + definition.text()
                  + " mixes the primitive types "
                  + all.typeAttributes().stream()
                      .map(TypeAttribute::label)
                      .collect(joining(" and ")));
    }
    return all.members().size() == 1
        ? TypeSet.of(
            new TypeSet.BasicType(
                definition.text(), all.typeAttribute(), all.members().iterator().next()))
        : error(
            ErrorKind.TYPE_CLASH,
            definition,
            "the subset type " + definition.text() + " cannot be made from a union");
  }

  private void checkRelation(AstNode relation) {
    List<AstNode> attributes = relation.children(Kind.ATTRIBUTE);
    if (typeNodes.containsKey(relation.text())) {
      error(
          ErrorKind.DUPLICATE,
          relation,
          "the name " + relation.text() + " is already that of a type");
    }
    if (relation.hasWord("eqrel")
        && (attributes.size() != 2
            || !attributes.get(0).child(0).text().equals(attributes.get(1).child(0).text()))) {
      error(
          ErrorKind.ARITY,
          relation,
          "the equivalence relation " + relation.text() + " must have two attributes of one type");
    }
    if (relation.hasWord("btree_delete") && attributes.isEmpty()) {
      error(
          ErrorKind.ARITY,
          relation,
          "the subsumptive relation " + relation.text() + " must have an attribute");
    }
    relation.children(Kind.CHOICE_DOMAIN).stream()
        .flatMap(key -> key.children().stream())
        .filter(name -> !AstNode.names(attributes).contains(name.text()))
        .forEach(
            name ->
                error(
                    ErrorKind.UNKNOWN_COLUMN,
                    name,
                    relation.text() + " has no attribute " + name.text()));
  }

  private void define(Map<String, AstNode> known, AstNode node, String what) {
    AstNode earlier = known.putIfAbsent(node.text(), node);
    if (earlier != null) {
      error(
          ErrorKind.DUPLICATE,
          node,
          "the "
              + what
              + " "
              + node.text()
              + " is defined twice, first at "
              + earlier.span().position());
    }
  }

  private TypeSet error(ErrorKind errorKind, AstNode node, String cause) {
    diagnostics.error(errorKind, node.span(), cause, null);
    return TypeSet.ALL;
  }
}

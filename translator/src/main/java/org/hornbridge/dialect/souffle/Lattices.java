package org.hornbridge.dialect.souffle;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.function.AggregateFunction;
import org.jspecify.annotations.Nullable;

/** Collects and checks a program's .lattice declarations, and the attributes that use them. */
final class Lattices {
  private final Declarations declarations;
  private final Map<String, AstNode> byType = new HashMap<>();

  Lattices(List<AstNode> items, Declarations declarations, ClauseChecks checks) {
    this.declarations = declarations;
    for (AstNode item : items) {
      if (item.is(Kind.LATTICE)) {
        checks.require(
            byType.put(item.child(0).text(), item) == null,
            ErrorKind.DUPLICATE,
            item,
            "the lattice " + item.text() + " is defined twice");
        checks.require(
            AstNode.names(item.children(Kind.LATTICE_OPERATOR)).contains("Lub"),
            ErrorKind.BAD_STATEMENT,
            item,
            "the lattice " + item.text() + " needs a Lub");
        item.children(Kind.LATTICE_OPERATOR)
            .forEach(operator -> checkOperator(operator, declarations.type(item.child(0)), checks));
      }
    }
    for (AstNode relation : declarations.relations()) {
      List<AstNode> attributes = relation.children(Kind.ATTRIBUTE);
      List<Integer> columns = columns(relation);
      for (int column : columns) {
        AstNode attribute = attributes.get(column);
        checks.require(
            byType.containsKey(attribute.child(0).text()),
            ErrorKind.TYPE_CLASH,
            attribute,
            "the type " + attribute.child(0).text() + " has no .lattice");
        checks.require(
            column >= attributes.size() - columns.size(),
            ErrorKind.BAD_STATEMENT,
            attribute,
            "lattice attributes must come after all the others");
      }
    }
  }

  private void checkOperator(AstNode operator, TypeSet type, ClauseChecks checks) {
    AstNode value = operator.child(0);
    checks.require(
        operator.text().matches("Lub|Glb|Leq|Bottom|Top"),
        ErrorKind.BAD_STATEMENT,
        operator,
        "a lattice's operators are Lub, Glb, Leq, Bottom and Top");
    if (operator.text().matches("Lub|Glb")) {
      checks.require(
          value.is(Kind.USER_FUNCTOR_CALL)
              && declarations.hasFunctor(value.text())
              && declarations.signature(value.text()).stream()
                  .map(TypeSet::widened)
                  .toList()
                  .equals(Collections.nCopies(3, type.widened())),
          ErrorKind.TYPE_CLASH,
          value,
          operator.text() + " must be a declared functor from two values of " + type + " to one");
    } else if (operator.text().equals("Bottom")) {
      checks.checkNames(value);
    }
  }

  /** The positions of a relation's lattice attributes. */
  static List<Integer> columns(AstNode relation) {
    List<AstNode> attributes = relation.children(Kind.ATTRIBUTE);
    return IntStream.range(0, attributes.size())
        .filter(i -> attributes.get(i).hasWord("lattice"))
        .boxed()
        .toList();
  }

  boolean isEmpty() {
    return byType.isEmpty();
  }

  /** The function that merges each lattice attribute of a relation. */
  SortedMap<Integer, AggregateFunction> joins(AstNode relation, UserFunctors functors) {
    SortedMap<Integer, AggregateFunction> joins = new TreeMap<>();
    columns(relation)
        .forEach(
            column ->
                joins.put(
                    column,
                    new LatticeJoin(
                        functors.resolve(requireNonNull(operator(relation, column, "Lub"))))));
    return joins;
  }

  /** A lattice's Glb functor and its least element. */
  record Meet(AstNode glb, AstNode bottom) {
    AstNode of(AstNode left, AstNode right) {
      return new AstNode(Kind.USER_FUNCTOR_CALL, glb.text(), List.of(left, right), right.span());
    }
  }

  /** The meet for each argument of an atom whose lattice has one. */
  Map<Integer, Meet> meets(AstNode atom) {
    AstNode relation = declarations.relation(atom.text());
    Map<Integer, Meet> meets = new TreeMap<>();
    for (int column : columns(relation)) {
      AstNode glb = operator(relation, column, "Glb");
      AstNode bottom = operator(relation, column, "Bottom");
      if (glb != null && bottom != null) {
        meets.put(column, new Meet(glb, bottom));
      }
    }
    return meets;
  }

  private @Nullable AstNode operator(AstNode relation, int column, String name) {
    return requireNonNull(byType.get(relation.children(Kind.ATTRIBUTE).get(column).child(0).text()))
        .children(Kind.LATTICE_OPERATOR)
        .stream()
        .filter(operator -> operator.text().equals(name))
        .map(operator -> operator.child(0))
        .findFirst()
        .orElse(null);
  }
}

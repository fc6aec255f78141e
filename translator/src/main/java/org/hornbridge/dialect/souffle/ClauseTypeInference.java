package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.dialect.souffle.AstNode.Kind;

/**
 * Infers the types of one clause. Each argument starts with all types, and constraints narrow it
 * until a fixpoint is reached.
 */
final class ClauseTypeInference {
  private static final Set<String> INTEGRAL_OPERATORS =
      Set.of(
          "%",
          "band", "bor", "bxor", "bnot", "bshl", "bshr", "bshru", "land", "lor", "lxor", "lnot");

  private final Declarations declarations;
  private final MachineWords words;
  private final Map<String, TypeVariable> variableTypes = new HashMap<>();
  private final IdentityHashMap<AstNode, TypeVariable> nodeTypes = new IdentityHashMap<>();
  private final List<Runnable> constraints = new ArrayList<>();
  private final List<Runnable> checks = new ArrayList<>();
  private final Map<String, AstNode> recordsByVariable = new HashMap<>();
  private final List<AstNode> overloaded = new ArrayList<>();
  private boolean changed;

  /** The current type of one argument, or of all the occurrences of a variable. */
  private static final class TypeVariable {
    private TypeSet type = TypeSet.ALL;
  }

  private ClauseTypeInference(Declarations declarations, MachineWords words) {
    this.declarations = declarations;
    this.words = words;
  }

  /**
   * Returns the clause with the type attribute of each argument. Throws {@code DatalogException} at
   * the first type error.
   */
  static AstNode infer(AstNode shared, Declarations declarations, MachineWords words) {
    // Nodes are keyed by identity, so copy the tree to ensure that none occurs twice.
    AstNode clause = shared.map(node -> node.withText(node.text()));
    ClauseTypeInference inference = new ClauseTypeInference(declarations, words);
    inference.constrainLiteral(clause.child(1));
    inference.constrainAtom(clause.child(0), clause.is(Kind.CLAUSE));
    if (clause.is(Kind.CLAUSE)) {
      inference.checks.add(() -> inference.checkHead(clause.child(0)));
    }
    inference.solve();
    inference.checks.forEach(Runnable::run);
    return inference.annotate(clause);
  }

  private void solve() {
    propagate();
    for (AstNode node : overloaded) {
      if (!typeOf(node).isAll() && typeOf(node).typeAttributes().size() > 1) {
        narrow(node, TypeSet.of(Set.of(typeOf(node).typeAttribute())));
        propagate();
      }
    }
  }

  private void propagate() {
    do {
      CancellationCheck.poll();
      changed = false;
      constraints.forEach(Runnable::run);
    } while (changed);
  }

  private void constrainLiteral(AstNode literal) {
    switch (literal.kind()) {
      case AND ->
          literal.children().stream()
              .sorted(Comparator.comparing(part -> !part.is(Kind.ATOM)))
              .forEach(this::constrainLiteral);
      case ATOM -> constrainAtom(literal, false);
      case NOT -> constrainAtom(literal.child(0), true);
      default -> {
        literal.children().forEach(this::constrainArgument);
        unify(literal.child(0), literal.child(1));
        if (literal.text().matches("!?(match|contains)")) {
          narrow(literal.child(0), TypeSet.of(Set.of(TypeAttribute.SYMBOL)));
        }
        if (literal.text().matches("[<>]=?")) {
          narrow(literal.child(0), TypeSet.of(TypeAttribute.PRIMITIVE));
        }
      }
    }
  }

  /**
   * With {@code widen}, as for a head or a negated atom, a column constrains only the type
   * attribute of its argument.
   */
  private void constrainAtom(AstNode atom, boolean widen) {
    List<TypeSet> columns = declarations.columnTypes(atom.text());
    for (int i = 0; i < columns.size(); i++) {
      constrainArgument(atom.child(i));
      narrow(atom.child(i), widen ? columns.get(i).widened() : columns.get(i));
    }
  }

  private void checkHead(AstNode head) {
    List<TypeSet> columns = declarations.columnTypes(head.text());
    for (int i = 0; i < columns.size(); i++) {
      if (!typeOf(head.child(i)).isAssignableTo(columns.get(i))) {
        throw new DatalogException(
            ErrorKind.TYPE_CLASH,
            head.child(i).span(),
            "type clash: this is %s, which is not a subtype of %s, as %s declares"
                .formatted(typeOf(head.child(i)), columns.get(i), head.text()),
            "Convert it with as(...), or widen the declaration.");
      }
    }
  }

  private void constrainArgument(AstNode node) {
    if (node.is(Kind.AGGREGATE)) {
      constrainAggregate(node);
      return;
    }
    node.children().stream()
        .filter(child -> !child.is(Kind.TYPE_NAME))
        .forEach(this::constrainArgument);
    switch (node.kind()) {
      case NUMBER -> {
        Set<TypeAttribute> typeAttributes =
            TypeAttribute.NUMERIC.stream()
                .filter(typeAttribute -> words.parseLiteral(node.text(), typeAttribute) != null)
                .collect(Collectors.toSet());
        if (typeAttributes.isEmpty()) {
          throw typeError(node, node.text() + " does not fit in " + words.bits() + " bits");
        }
        narrow(node, TypeSet.of(typeAttributes));
        overloaded.add(node);
      }
      case STRING -> narrow(node, TypeSet.of(Set.of(TypeAttribute.SYMBOL)));
      case NIL, RECORD -> constrainRecord(node);
      case BRANCH_INIT ->
          constrainFields(
              node,
              declarations.branchFields(node.text()),
              declarations.typeOfBranch(node.text()),
              "the branch $" + node.text());
      case USER_FUNCTOR_CALL -> {
        List<TypeSet> signature = declarations.signature(node.text());
        constrainFields(
            node,
            signature.subList(0, signature.size() - 1),
            signature.get(signature.size() - 1),
            "the functor @" + node.text());
      }
      case CAST -> {
        TypeSet target = declarations.type(node.child(1));
        narrow(node, target);
        if (!node.child(0).is(Kind.VARIABLE)
            && (node.child(0).children().isEmpty() || node.child(0).is(Kind.RECORD))
            && !node.child(0).is(Kind.OPERATION)) {
          narrow(node.child(0), target);
        }
      }
      case OPERATION -> constrainOperation(node);
      default -> {}
    }
  }

  private void constrainFields(AstNode node, List<TypeSet> fields, TypeSet result, String what) {
    if (fields.size() != node.children().size()) {
      throw new DatalogException(
          ErrorKind.ARITY,
          node.span(),
          "%s takes %s, but is given %s"
              .formatted(what, Plurals.count(fields.size(), "argument"), node.children().size()),
          null);
    }
    narrow(node, result);
    IntStream.range(0, fields.size()).forEach(i -> narrow(node.child(i), fields.get(i)));
  }

  private void constrainRecord(AstNode node) {

    constraints.add(
        () -> {
          TypeSet type = typeOf(node);
          if (!type.isAll() && !type.typeAttributes().equals(Set.of(TypeAttribute.RECORD))) {
            throw typeError(
                node,
                (node.is(Kind.NIL) ? "nil" : "a record")
                    + " cannot stand where "
                    + type
                    + " is needed");
          }
          if (!type.isAll() && node.is(Kind.RECORD)) {
            constrainFields(node, declarations.recordFields(type), type, "the record type " + type);
          }
        });
  }

  private void constrainAggregate(AstNode node) {
    constrainLiteral(node.child(0));
    narrow(
        node,
        TypeSet.of(
            node.text().equals("count")
                ? Set.of(TypeAttribute.NUMBER)
                : node.text().equals("mean")
                    ? Set.of(TypeAttribute.FLOAT)
                    : TypeAttribute.NUMERIC));
    if (node.children().size() > 1) {
      constrainArgument(node.child(1));
      unify(node, node.child(1));
    }
    overloaded.add(node);
  }

  private void constrainOperation(AstNode node) {
    int count = node.children().size();
    switch (node.text()) {
      case "autoinc" -> constrainSignature(node, TypeAttribute.NUMBER, List.of());
      case Functors.ITERATION_COUNTER ->
          constrainSignature(node, TypeAttribute.UNSIGNED, List.of());
      case "ord" -> {
        checkArity(node, count == 1);
        narrow(node, TypeSet.of(Set.of(TypeAttribute.NUMBER)));
      }
      case "strlen" ->
          constrainSignature(node, TypeAttribute.NUMBER, List.of(Set.of(TypeAttribute.SYMBOL)));
      case "substr" ->
          constrainSignature(
              node,
              TypeAttribute.SYMBOL,
              List.of(
                  Set.of(TypeAttribute.SYMBOL),
                  Set.of(TypeAttribute.NUMBER),
                  Set.of(TypeAttribute.NUMBER)));
      case "cat" ->
          constrainSignature(
              node,
              TypeAttribute.SYMBOL,
              Collections.nCopies(Math.max(1, count), Set.of(TypeAttribute.SYMBOL)));
      case "to_string" ->
          constrainSignature(node, TypeAttribute.SYMBOL, List.of(TypeAttribute.PRIMITIVE));
      case "to_number", "to_unsigned", "to_float" ->
          constrainSignature(
              node,
              TypeAttribute.valueOf(node.text().substring(3).toUpperCase(Locale.ROOT)),
              List.of(TypeAttribute.PRIMITIVE));
      default -> {
        checkArity(node, !node.text().equals("range") || count == 2 || count == 3);
        narrow(
            node,
            TypeSet.of(
                INTEGRAL_OPERATORS.contains(node.text())
                    ? TypeAttribute.INTEGRAL
                    : node.text().matches("\\+|min|max")
                        ? TypeAttribute.PRIMITIVE
                        : node.text().equals("-") && count == 1
                            ? Set.of(TypeAttribute.NUMBER, TypeAttribute.FLOAT)
                            : TypeAttribute.NUMERIC));
        overloaded.add(node);
        constraints.add(
            () ->
                node.children()
                    .forEach(
                        operand -> {
                          narrow(operand, typeOf(node).widened());
                          narrow(node, typeOf(operand).widened());
                        }));
      }
    }
  }

  private void constrainSignature(
      AstNode node, TypeAttribute result, List<Set<TypeAttribute>> parameters) {
    checkArity(node, parameters.size() == node.children().size());
    constrainFields(
        node,
        parameters.stream().map(TypeSet::of).toList(),
        TypeSet.of(Set.of(result)),
        node.text());
  }

  private static void checkArity(AstNode node, boolean fits) {
    if (!fits) {
      throw new DatalogException(
          ErrorKind.ARITY,
          node.span(),
          node.text() + " cannot take " + Plurals.count(node.children().size(), "argument"),
          null);
    }
  }

  private void unify(AstNode left, AstNode right) {
    if (left.is(Kind.RECORD) && right.is(Kind.RECORD)) {
      if (left.children().size() != right.children().size()) {
        throw typeError(
            right,
            "a record of "
                + Plurals.count(right.children().size(), "field")
                + " cannot be compared with one of "
                + left.children().size());
      }
      IntStream.range(0, left.children().size()).forEach(i -> unify(left.child(i), right.child(i)));
    }
    constraints.add(
        () -> {
          narrow(right, typeOf(left));
          narrow(left, typeOf(right));
        });
    // Untyped records are still unified field by field, even through a variable.
    if (left.is(Kind.VARIABLE) != right.is(Kind.VARIABLE)
        && (left.is(Kind.RECORD) || right.is(Kind.RECORD))) {
      AstNode record = left.is(Kind.RECORD) ? left : right;
      AstNode earlier =
          recordsByVariable.putIfAbsent((left.is(Kind.RECORD) ? right : left).text(), record);
      if (earlier != null) {
        unify(earlier, record);
      }
    }
  }

  private void narrow(AstNode node, TypeSet wanted) {
    TypeVariable typeVariable = typeVariable(node);
    TypeSet both = typeVariable.type.meet(wanted);
    if (both.members().isEmpty()) {
      throw typeError(
          node,
          (node.is(Kind.VARIABLE) ? node.sourceName() : "this")
              + " is "
              + typeVariable.type
              + ", but here it must be "
              + wanted);
    }
    changed |= !both.equals(typeVariable.type);
    typeVariable.type = both;
  }

  private TypeVariable typeVariable(AstNode node) {
    return node.is(Kind.VARIABLE)
        ? variableTypes.computeIfAbsent(node.text(), name -> new TypeVariable())
        : nodeTypes.computeIfAbsent(node, same -> new TypeVariable());
  }

  private TypeSet typeOf(AstNode node) {
    return typeVariable(node).type;
  }

  private AstNode annotate(AstNode node) {
    TypeAttribute typeAttribute =
        typeOf(node).isAll() ? TypeAttribute.RECORD : typeOf(node).typeAttribute();
    return new AstNode(
        node.kind(),
        node.text(),
        node.children().stream().map(this::annotate).toList(),
        node.span(),
        typeAttribute);
  }

  private static DatalogException typeError(AstNode node, String cause) {
    return new DatalogException(ErrorKind.TYPE_CLASH, node.span(), "type clash: " + cause, null);
  }
}

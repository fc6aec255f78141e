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
import org.hornbridge.dialect.souffle.AstNode.Form;

/**
 * Infers the types of one clause. Each argument starts with all types, and constraints narrow it
 * until a fixpoint is reached.
 */
final class ClauseTypeInference {
  private static final Set<String> INTEGRAL =
      Set.of(
          "%",
          "band", "bor", "bxor", "bnot", "bshl", "bshr", "bshru", "land", "lor", "lxor", "lnot");

  private final Declarations declarations;
  private final MachineWords words;
  private final Map<String, Cell> variables = new HashMap<>();
  private final IdentityHashMap<AstNode, Cell> cells = new IdentityHashMap<>();
  private final List<Runnable> constraints = new ArrayList<>();
  private final List<Runnable> checks = new ArrayList<>();
  private final Map<String, AstNode> aliases = new HashMap<>();
  private final List<AstNode> open = new ArrayList<>();
  private boolean changed;

  /** The current type of one argument, or of all the occurrences of a variable. */
  private static final class Cell {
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
  static AstNode type(AstNode shared, Declarations declarations, MachineWords words) {
    // Nodes are keyed by identity, so copy the tree to ensure that none occurs twice.
    AstNode clause = shared.map(node -> node.named(node.text()));
    ClauseTypeInference inference = new ClauseTypeInference(declarations, words);
    inference.literal(clause.child(1));
    inference.atom(clause.child(0), clause.is(Form.CLAUSE));
    if (clause.is(Form.CLAUSE)) {
      inference.checks.add(() -> inference.checkHead(clause.child(0)));
    }
    inference.solve();
    inference.checks.forEach(Runnable::run);
    return inference.annotate(clause);
  }

  private void solve() {
    settle();
    for (AstNode node : open) {
      if (!type(node).isAll() && type(node).sorts().size() > 1) {
        narrow(node, TypeSet.of(Set.of(type(node).sort())));
        settle();
      }
    }
  }

  private void settle() {
    do {
      CancellationCheck.reach();
      changed = false;
      constraints.forEach(Runnable::run);
    } while (changed);
  }

  private void literal(AstNode literal) {
    switch (literal.form()) {
      case AND ->
          literal.children().stream()
              .sorted(Comparator.comparing(part -> !part.is(Form.ATOM)))
              .forEach(this::literal);
      case ATOM -> atom(literal, false);
      case NOT -> atom(literal.child(0), true);
      default -> {
        literal.children().forEach(this::argument);
        same(literal.child(0), literal.child(1));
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
  private void atom(AstNode atom, boolean loosely) {
    List<TypeSet> columns = declarations.columns(atom.text());
    for (int i = 0; i < columns.size(); i++) {
      argument(atom.child(i));
      narrow(atom.child(i), loosely ? columns.get(i).widened() : columns.get(i));
    }
  }

  private void checkHead(AstNode head) {
    List<TypeSet> columns = declarations.columns(head.text());
    for (int i = 0; i < columns.size(); i++) {
      if (!type(head.child(i)).fits(columns.get(i))) {
        throw new DatalogException(
            ErrorKind.TYPE_CLASH,
            head.child(i).span(),
            "type clash: this is %s, which is not a subtype of %s, as %s declares"
                .formatted(type(head.child(i)), columns.get(i), head.text()),
            "Convert it with as(...), or widen the declaration.");
      }
    }
  }

  private void argument(AstNode node) {
    if (node.is(Form.AGGREGATE)) {
      aggregate(node);
      return;
    }
    node.children().stream().filter(child -> !child.is(Form.TYPE_NAME)).forEach(this::argument);
    switch (node.form()) {
      case NUMBER -> {
        Set<TypeAttribute> typeAttributes =
            TypeAttribute.NUMERIC.stream()
                .filter(typeAttribute -> words.literal(node.text(), typeAttribute) != null)
                .collect(Collectors.toSet());
        if (typeAttributes.isEmpty()) {
          throw clash(node, node.text() + " does not fit in " + words.bits() + " bits");
        }
        narrow(node, TypeSet.of(typeAttributes));
        open.add(node);
      }
      case STRING -> narrow(node, TypeSet.of(Set.of(TypeAttribute.SYMBOL)));
      case NIL, RECORD -> record(node);
      case CONSTRUCTION ->
          fields(
              node,
              declarations.branchFields(node.text()),
              declarations.sumOf(node.text()),
              "the branch $" + node.text());
      case EXTERNAL -> {
        List<TypeSet> signature = declarations.signature(node.text());
        fields(
            node,
            signature.subList(0, signature.size() - 1),
            signature.get(signature.size() - 1),
            "the functor @" + node.text());
      }
      case CAST -> {
        TypeSet target = declarations.type(node.child(1));
        narrow(node, target);
        if (!node.child(0).is(Form.VARIABLE)
            && (node.child(0).children().isEmpty() || node.child(0).is(Form.RECORD))
            && !node.child(0).is(Form.OPERATION)) {
          narrow(node.child(0), target);
        }
      }
      case OPERATION -> operation(node);
      default -> {}
    }
  }

  private void fields(AstNode node, List<TypeSet> fields, TypeSet result, String what) {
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

  private void record(AstNode node) {

    constraints.add(
        () -> {
          TypeSet type = type(node);
          if (!type.isAll() && !type.sorts().equals(Set.of(TypeAttribute.RECORD))) {
            throw clash(
                node,
                (node.is(Form.NIL) ? "nil" : "a record")
                    + " cannot stand where "
                    + type
                    + " is needed");
          }
          if (!type.isAll() && node.is(Form.RECORD)) {
            fields(node, declarations.recordFields(type), type, "the record type " + type);
          }
        });
  }

  private void aggregate(AstNode node) {
    literal(node.child(0));
    narrow(
        node,
        TypeSet.of(
            node.text().equals("count")
                ? Set.of(TypeAttribute.NUMBER)
                : node.text().equals("mean")
                    ? Set.of(TypeAttribute.FLOAT)
                    : TypeAttribute.NUMERIC));
    if (node.children().size() > 1) {
      argument(node.child(1));
      same(node, node.child(1));
    }
    open.add(node);
  }

  private void operation(AstNode node) {
    int count = node.children().size();
    switch (node.text()) {
      case "autoinc" -> signature(node, TypeAttribute.NUMBER, List.of());
      case "ord" -> {
        arity(node, count == 1);
        narrow(node, TypeSet.of(Set.of(TypeAttribute.NUMBER)));
      }
      case "strlen" -> signature(node, TypeAttribute.NUMBER, List.of(Set.of(TypeAttribute.SYMBOL)));
      case "substr" ->
          signature(
              node,
              TypeAttribute.SYMBOL,
              List.of(
                  Set.of(TypeAttribute.SYMBOL),
                  Set.of(TypeAttribute.NUMBER),
                  Set.of(TypeAttribute.NUMBER)));
      case "cat" ->
          signature(
              node,
              TypeAttribute.SYMBOL,
              Collections.nCopies(Math.max(1, count), Set.of(TypeAttribute.SYMBOL)));
      case "to_string" -> signature(node, TypeAttribute.SYMBOL, List.of(TypeAttribute.PRIMITIVE));
      case "to_number", "to_unsigned", "to_float" ->
          signature(
              node,
              TypeAttribute.valueOf(node.text().substring(3).toUpperCase(Locale.ROOT)),
              List.of(TypeAttribute.PRIMITIVE));
      default -> {
        arity(node, !node.text().equals("range") || count == 2 || count == 3);
        narrow(
            node,
            TypeSet.of(
                INTEGRAL.contains(node.text())
                    ? TypeAttribute.INTEGRAL
                    : node.text().matches("\\+|min|max")
                        ? TypeAttribute.PRIMITIVE
                        : node.text().equals("-") && count == 1
                            ? Set.of(TypeAttribute.NUMBER, TypeAttribute.FLOAT)
                            : TypeAttribute.NUMERIC));
        open.add(node);
        constraints.add(
            () ->
                node.children()
                    .forEach(
                        operand -> {
                          narrow(operand, type(node).widened());
                          narrow(node, type(operand).widened());
                        }));
      }
    }
  }

  private void signature(AstNode node, TypeAttribute result, List<Set<TypeAttribute>> parameters) {
    arity(node, parameters.size() == node.children().size());
    fields(
        node,
        parameters.stream().map(TypeSet::of).toList(),
        TypeSet.of(Set.of(result)),
        node.text());
  }

  private static void arity(AstNode node, boolean fits) {
    if (!fits) {
      throw new DatalogException(
          ErrorKind.ARITY,
          node.span(),
          node.text() + " cannot take " + Plurals.count(node.children().size(), "argument"),
          null);
    }
  }

  private void same(AstNode left, AstNode right) {
    if (left.is(Form.RECORD) && right.is(Form.RECORD)) {
      if (left.children().size() != right.children().size()) {
        throw clash(
            right,
            "a record of "
                + Plurals.count(right.children().size(), "field")
                + " cannot be compared with one of "
                + left.children().size());
      }
      IntStream.range(0, left.children().size()).forEach(i -> same(left.child(i), right.child(i)));
    }
    constraints.add(
        () -> {
          narrow(right, type(left));
          narrow(left, type(right));
        });
    // Untyped records are still unified field by field, even through a variable.
    if (left.is(Form.VARIABLE) != right.is(Form.VARIABLE)
        && (left.is(Form.RECORD) || right.is(Form.RECORD))) {
      AstNode record = left.is(Form.RECORD) ? left : right;
      AstNode earlier = aliases.putIfAbsent((left.is(Form.RECORD) ? right : left).text(), record);
      if (earlier != null) {
        same(earlier, record);
      }
    }
  }

  private void narrow(AstNode node, TypeSet wanted) {
    Cell typeVariable = cell(node);
    TypeSet both = typeVariable.type.meet(wanted);
    if (both.members().isEmpty()) {
      throw clash(
          node,
          (node.is(Form.VARIABLE) ? node.written() : "this")
              + " is "
              + typeVariable.type
              + ", but here it must be "
              + wanted);
    }
    changed |= !both.equals(typeVariable.type);
    typeVariable.type = both;
  }

  private Cell cell(AstNode node) {
    return node.is(Form.VARIABLE)
        ? variables.computeIfAbsent(node.text(), name -> new Cell())
        : cells.computeIfAbsent(node, same -> new Cell());
  }

  private TypeSet type(AstNode node) {
    return cell(node).type;
  }

  private AstNode annotate(AstNode node) {
    TypeAttribute typeAttribute = type(node).isAll() ? TypeAttribute.RECORD : type(node).sort();
    return new AstNode(
        node.form(),
        node.text(),
        node.children().stream().map(this::annotate).toList(),
        node.span(),
        typeAttribute);
  }

  private static DatalogException clash(AstNode node, String cause) {
    return new DatalogException(ErrorKind.TYPE_CLASH, node.span(), "type clash: " + cause, null);
  }
}

package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.Span;

/**
 * A node of a Soufflé syntax tree. All nodes have one class, so that a single traversal can do the
 * renaming that components and inlining need.
 *
 * @param typeAttribute the type attribute of an argument, which type inference sets
 */
record AstNode(
    Kind kind, String text, List<AstNode> children, Span span, TypeAttribute typeAttribute) {
  /** The kinds of node. Each comment describes the node's text and children. */
  enum Kind {
    /** Text: the name. Children: attributes, qualifiers and choice domains. */
    RELATION,
    /** Text: the name. Children: the type name, and a word if it is a lattice attribute. */
    ATTRIBUTE,
    /** A qualifier or another bare word. */
    WORD,
    /** Children: words that name the key's attributes. */
    CHOICE_DOMAIN,
    /** A reference to a type. */
    TYPE_NAME,
    /** Text: the name. Child: the name of the base type. */
    SUBSET_TYPE,
    /** Text: the name. Children: the member type names. With one member, it is an alias. */
    UNION_TYPE,
    /** Text: the name. Children: attributes. */
    RECORD_TYPE,
    /** An algebraic data type. Text: the name. Children: branches. */
    SUM_TYPE,
    /** Text: the name. Children: attributes. */
    BRANCH,
    /**
     * Text: the name. Children: the parameter types, the result type, and a word if it is stateful.
     */
    FUNCTOR,
    /** Children: the type name, then its operators. */
    LATTICE,
    /** Text: Lub, Glb, Leq, Bottom or Top. Child: an argument. */
    LATTICE_OPERATOR,
    /** Text: the relation name. Children: a word for the kind of directive, then options. */
    DIRECTIVE,
    /** An option or a pragma. Text: the key. Child: a word for the value. */
    OPTION,
    /** Text: the name. Children: a reference to itself, references to its bases, then items. */
    COMPONENT,
    /** Text: the component name. Children: words for the arguments. */
    COMPONENT_REFERENCE,
    /** Text: the name. Child: a component reference. */
    INSTANCE,
    /** Text: the relation name. */
    OVERRIDE,
    /** Children: the head, the body, then plans. */
    CLAUSE,
    /** Children: the dominated atom, a body that starts with the dominating atom, then plans. */
    SUBSUMPTION,
    /** Text: the version. Children: words for the order of the atoms. */
    PLAN,
    AND,
    OR,
    /** Child: a literal or, if the text is "nested", a conjunction with local variables. */
    NOT,
    /** Text: the relation name. Children: arguments. */
    ATOM,
    /** Text: the operator. Children: two arguments. */
    COMPARISON,
    VARIABLE,
    WILDCARD,
    NUMBER,
    STRING,
    NIL,
    /** Children: the fields. */
    RECORD,
    /** Text: the branch name. Children: the fields. */
    BRANCH_INIT,
    /** Children: an argument and a type name. */
    CAST,
    /** Text: an operator or a built-in functor. Children: arguments. */
    OPERATION,
    /** Text: the functor name. Children: arguments. */
    USER_FUNCTOR_CALL,
    /** Text: the function. Children: a conjunction, then the argument, except for count. */
    AGGREGATE
  }

  AstNode(Kind kind, String text, List<AstNode> children, Span span) {
    this(kind, text, children, span, TypeAttribute.NUMBER);
  }

  static AstNode leaf(Kind kind, String text, Span span) {
    return new AstNode(kind, text, List.of(), span);
  }

  static AstNode equation(AstNode left, AstNode right) {
    return new AstNode(Kind.COMPARISON, "=", List.of(left, right), left.span);
  }

  boolean is(Kind wanted) {
    return kind == wanted;
  }

  boolean isPattern() {
    return kind == Kind.RECORD || kind == Kind.BRANCH_INIT;
  }

  boolean isEquation() {
    return kind == Kind.COMPARISON && text.equals("=");
  }

  /** Whether the node has local variables. */
  boolean isScope() {
    return kind == Kind.AGGREGATE || (kind == Kind.NOT && !text.isEmpty());
  }

  AstNode child(int index) {
    return children.get(index);
  }

  List<AstNode> children(Kind wanted) {
    return children.stream().filter(child -> child.is(wanted)).toList();
  }

  boolean hasWord(String word) {
    return children.stream().anyMatch(child -> child.is(Kind.WORD) && child.text.equals(word));
  }

  AstNode withText(String name) {
    return new AstNode(kind, name, children, span, typeAttribute);
  }

  AstNode withChildren(List<AstNode> others) {
    return new AstNode(kind, text, others, span, typeAttribute);
  }

  AstNode withChild(int index, AstNode child) {
    List<AstNode> others = new ArrayList<>(children);
    others.set(index, child);
    return withChildren(others);
  }

  /** The nodes of a kind in this subtree, including its root. */
  List<AstNode> findAll(Kind wanted) {
    return find(wanted, true);
  }

  /** Like {@link #findAll}, but does not descend into aggregates or nested negations. */
  List<AstNode> findInScope(Kind wanted) {
    return find(wanted, false);
  }

  private List<AstNode> find(Kind wanted, boolean deep) {
    List<AstNode> found = new ArrayList<>();
    collect(wanted, deep, found);
    return found;
  }

  private void collect(Kind wanted, boolean deep, List<AstNode> found) {
    if (is(wanted)) {
      found.add(this);
    }
    if (deep || !isScope()) {
      children.forEach(child -> child.collect(wanted, deep, found));
    }
  }

  static Set<String> names(List<AstNode> nodes) {
    return nodes.stream().map(AstNode::text).collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** Rewrites every node of the tree, bottom-up. */
  AstNode map(UnaryOperator<AstNode> change) {
    return change.apply(
        children.isEmpty()
            ? this
            : withChildren(children.stream().map(child -> child.map(change)).toList()));
  }

  AstNode renameVariables(java.util.function.Predicate<String> which, String suffix) {
    return map(
        node ->
            node.is(Kind.VARIABLE) && which.test(node.text)
                ? node.withText(node.text + suffix)
                : node);
  }

  /** A variable's name in the source, without the suffix that makes it unique. */
  String sourceName() {
    return text.replaceFirst("#.*", "");
  }

  /** Whether two subtrees are written alike, wherever they stand. */
  boolean isSameAs(AstNode other) {
    return kind == other.kind
        && text.equals(other.text)
        && children.size() == other.children.size()
        && IntStream.range(0, children.size()).allMatch(i -> child(i).isSameAs(other.child(i)));
  }

  /** Whether this subtree applies a built-in functor. */
  boolean calls(String functor) {
    return findAll(Kind.OPERATION).stream().anyMatch(call -> call.text.equals(functor));
  }
}

package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.hornbridge.diagnostic.Span;

/**
 * Any part of a Soufflé program. Components and inlining rename parts of every kind, and one shape
 * of tree lets one traversal do that.
 *
 * @param sort what an argument's values are, once it has been typed
 */
record AstNode(Form form, String text, List<AstNode> children, Span span, TypeAttribute sort) {
  /** The kinds of node. Each comment says what the text is, and then what the children are. */
  enum Form {
    /** Its name; attributes, tags and keys. */
    RELATION,
    /** Its name; its type's name. */
    ATTRIBUTE,
    /** A qualifier or another bare word. */
    WORD,
    /** Nothing; the words that name attributes. */
    KEY,
    /** The name of a type where it is used. */
    TYPE_NAME,
    /** Its name; the name of its base. */
    SUBSET,
    /** Its name; the names of its members. With one, it is an alias. */
    UNION,
    /** Its name; attributes. */
    RECORD_TYPE,
    /** Its name; branches. */
    SUM,
    /** Its name; attributes. */
    BRANCH,
    /**
     * Its name; the names of its parameters' types, that of its result, and a word if it is
     * stateful.
     */
    FUNCTOR,
    /** The relation's name; a word for its kind, then options. */
    DIRECTIVE,
    /** Its key; a word for its value. Pragmas are options too. */
    OPTION,
    /** Its name; a reference to itself, references to its bases, then items. */
    COMPONENT,
    /** A component's name; words for its arguments. */
    REFERENCE,
    /** Its name; a reference. */
    INSTANCE,
    /** The relation's name. */
    OVERRIDE,
    /** Nothing; the head, the body, then plans. */
    CLAUSE,
    /** Nothing; the dominated atom, a body that starts with the dominating one, then plans. */
    SUBSUMPTION,
    /** The version; words for the order of the atoms. */
    PLAN,
    AND,
    OR,
    /** Nothing; a literal. With the text "nested", a conjunction that has variables of its own. */
    NOT,
    /** The relation's name; arguments. */
    ATOM,
    /** The operator; two arguments. */
    COMPARISON,
    VARIABLE,
    WILDCARD,
    NUMBER,
    STRING,
    NIL,
    /** Nothing; the fields. */
    RECORD,
    /** The branch's name; the fields. */
    CONSTRUCTION,
    /** Nothing; an argument and a type's name. */
    CAST,
    /** An operator or built-in functor; arguments. */
    OPERATION,
    /** The user's functor; arguments. */
    EXTERNAL,
    /** The function; a conjunction, then the argument unless it counts. */
    AGGREGATE
  }

  AstNode(Form kind, String text, List<AstNode> children, Span span) {
    this(kind, text, children, span, TypeAttribute.NUMBER);
  }

  static AstNode leaf(Form kind, String text, Span span) {
    return new AstNode(kind, text, List.of(), span);
  }

  static AstNode equation(AstNode left, AstNode right) {
    return new AstNode(Form.COMPARISON, "=", List.of(left, right), left.span);
  }

  boolean is(Form wanted) {
    return form == wanted;
  }

  boolean isPattern() {
    return form == Form.RECORD || form == Form.CONSTRUCTION;
  }

  boolean isEquation() {
    return form == Form.COMPARISON && text.equals("=");
  }

  /** Whether it has variables of its own. */
  boolean isScope() {
    return form == Form.AGGREGATE || (form == Form.NOT && !text.isEmpty());
  }

  AstNode child(int index) {
    return children.get(index);
  }

  List<AstNode> children(Form wanted) {
    return children.stream().filter(child -> child.is(wanted)).toList();
  }

  boolean hasWord(String word) {
    return children.stream().anyMatch(child -> child.is(Form.WORD) && child.text.equals(word));
  }

  AstNode named(String name) {
    return new AstNode(form, name, children, span, sort);
  }

  AstNode with(List<AstNode> others) {
    return new AstNode(form, text, others, span, sort);
  }

  /** This node and all below it. */
  List<AstNode> all(Form wanted) {
    return find(wanted, true);
  }

  /** The same, without looking inside aggregates. */
  List<AstNode> outside(Form wanted) {
    return find(wanted, false);
  }

  private List<AstNode> find(Form wanted, boolean deep) {
    List<AstNode> found = new ArrayList<>();
    collect(wanted, deep, found);
    return found;
  }

  private void collect(Form wanted, boolean deep, List<AstNode> found) {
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

  /** The tree with every node changed, from the leaves up. */
  AstNode map(UnaryOperator<AstNode> change) {
    return change.apply(
        children.isEmpty()
            ? this
            : with(children.stream().map(child -> child.map(change)).toList()));
  }

  AstNode renameVariables(java.util.function.Predicate<String> which, String suffix) {
    return map(
        node ->
            node.is(Form.VARIABLE) && which.test(node.text)
                ? node.named(node.text + suffix)
                : node);
  }

  /** A variable's name as it was written, without what made it unique. */
  String written() {
    return text.replaceFirst("#.*", "");
  }
}

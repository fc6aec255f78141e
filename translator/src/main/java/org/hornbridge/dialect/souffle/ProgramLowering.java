package org.hornbridge.dialect.souffle;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Lowers typed clauses and their relations. An equivalence relation is the closure of the tuples
 * that its rules derive. A subsumptive relation is those tuples minus the dominated ones. Its own
 * recursion reads the admitted tuples: those that were not dominated when they were derived.
 */
final class ProgramLowering {
  private final Declarations declared;
  private final Functors functors;
  private final UserFunctors userFunctors;
  private final Lattices lattices;
  private final ClauseNormaliser normaliser;
  private final PrecedenceGraph precedence;
  private final Map<String, List<AstNode>> subsumptions;
  private final List<Declaration> declarations = new ArrayList<>();
  private final List<Rule> rules = new ArrayList<>();

  ProgramLowering(
      Declarations declared,
      List<AstNode> clauses,
      Functors functors,
      UserFunctors userFunctors,
      Lattices lattices,
      ClauseNormaliser normaliser) {
    this.declared = declared;
    this.functors = functors;
    this.userFunctors = userFunctors;
    this.lattices = lattices;
    this.normaliser = normaliser;
    this.precedence = new PrecedenceGraph(clauses, name -> true);
    this.subsumptions =
        clauses.stream()
            .filter(clause -> clause.is(Kind.SUBSUMPTION))
            .collect(Collectors.groupingBy(clause -> clause.child(0).text()));
  }

  List<Declaration> declarations() {
    return declarations;
  }

  List<Rule> rules() {
    return rules;
  }

  /** The relation that other rules and outputs read, after any closure or subsumption. */
  static RelationName.Named visibleRelation(AstNode use) {
    return new RelationName.Named(null, Identifier.exact(use.text()), use.span());
  }

  /** The relation that rules and inputs insert into, before any closure or subsumption. */
  RelationName.Named baseRelation(AstNode use) {
    return declared.relation(use.text()).hasWord("eqrel") || subsumptions.containsKey(use.text())
        ? RelationName.Named.internal("given " + use.text(), use.span())
        : visibleRelation(use);
  }

  /**
   * The members of an equivalence relation with their classes, which bodies read in place of all
   * its pairs. It is null for any other relation, and for one that is part of a recursion.
   */
  RelationName.@Nullable Named classesRelation(AstNode use) {
    return declared.relation(use.text()).hasWord("eqrel") && !precedence.isRecursive(use.text())
        ? RelationName.Named.internal("classes of " + use.text(), use.span())
        : null;
  }

  private static RelationName.Named admittedRelation(AstNode use) {
    return RelationName.Named.internal("admitted " + use.text(), use.span());
  }

  /** The relation that an atom reads in a clause for {@code head}. */
  private RelationName.Named readRelation(AstNode atom, AstNode head) {
    return subsumptions.containsKey(atom.text())
            && precedence.inSameComponent(atom.text(), head.text())
        ? admittedRelation(atom)
        : visibleRelation(atom);
  }

  void addClause(AstNode written) {
    AstNode clause =
        written.calls(Functors.ITERATION_COUNTER) ? withRoundNumbers(written) : written;
    AstNode head = clause.child(0);
    BodyLowering body =
        new BodyLowering(
            context(atom -> readRelation(atom, head)), clause.child(1).children(), Set.of());
    List<Rule.Output> outputs =
        head.children().stream().map(body::term).map(Rule.Output::of).toList();
    rules.add(new Rule(baseRelation(head), outputs, body.literals(), clause.span()));
  }

  /**
   * Converts the engine's rounds to Soufflé's iterations. A subsumptive relation takes two rounds
   * for each: one derives tuples, and one admits them.
   */
  private AstNode withRoundNumbers(AstNode clause) {
    boolean isRecursive = precedence.recursiveAtoms(clause) > 0;
    List<String> members =
        precedence.topologicalOrder().stream()
            .filter(name -> precedence.inSameComponent(name, clause.child(0).text()))
            .toList();
    long subsumptive = members.stream().filter(subsumptions::containsKey).count();
    if (isRecursive
        && ((subsumptive > 0 && subsumptive < members.size())
            || members.stream().anyMatch(name -> declared.relation(name).hasWord("eqrel")))) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          clause.span(),
          Functors.ITERATION_COUNTER
              + " is not supported in a recursion through an eqrel, or through relations of which only some have subsumption",
          null);
    }
    AstNode constant =
        new AstNode(
            Kind.NUMBER, isRecursive ? "2" : "0", List.of(), clause.span(), TypeAttribute.UNSIGNED);
    return clause.map(
        node -> {
          if (!node.is(Kind.OPERATION)
              || !node.text().equals(Functors.ITERATION_COUNTER)
              || (isRecursive && subsumptive == 0)) {
            return node;
          }
          return isRecursive ? node.withText("/").withChildren(List.of(node, constant)) : constant;
        });
  }

  void add(RelationName.Named relation, List<? extends Term> head, List<Literal> body) {
    rules.add(
        new Rule(relation, head.stream().map(Rule.Output::of).toList(), body, relation.span()));
  }

  void addRelation(AstNode relation, List<Declaration.Invocation> inputs, @Nullable Long limit) {
    List<String> columns = List.copyOf(AstNode.names(relation.children(Kind.ATTRIBUTE)));
    List<Type> types =
        declared.columnTypes(relation.text()).stream()
            .map(type -> functors.words().type(type.typeAttribute()))
            .toList();
    List<List<Integer>> keys =
        relation.children(Kind.CHOICE_DOMAIN).stream()
            .map(key -> key.children().stream().map(name -> columns.indexOf(name.text())).toList())
            .toList();
    if (limit != null && !keys.isEmpty()) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          relation.span(),
          "a relation cannot have both .limitsize and choice-domain",
          null);
    }
    SortedMap<Integer, AggregateFunction> joins = lattices.joins(relation, userFunctors);
    if (!joins.isEmpty()
        && (limit != null
            || !keys.isEmpty()
            || !baseRelation(relation).equals(visibleRelation(relation)))) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          relation.span(),
          "a relation with a lattice attribute cannot have subsumption, eqrel, choice-domain or .limitsize",
          null);
    }
    declarations.add(
        new Declaration(
            baseRelation(relation),
            columns,
            types,
            !joins.isEmpty()
                ? new RowRetention.Lattice(joins)
                : !keys.isEmpty()
                    ? new RowRetention.Choice(keys)
                    : limit != null ? new RowRetention.SizeLimit(limit) : RowRetention.DISTINCT,
            inputs,
            false));
    if (baseRelation(relation).equals(visibleRelation(relation))) {
      return;
    }
    declarations.add(
        new Declaration(visibleRelation(relation), columns, types, RowRetention.DISTINCT));
    if (relation.hasWord("eqrel")) {
      addEquivalenceClosure(relation);
      addEquivalenceClasses(relation, types.get(0));
    } else {
      keepUndominated(relation, visibleRelation(relation), false);
      keepUndominated(relation, admittedRelation(relation), true);
    }
  }

  private void addEquivalenceClasses(AstNode relation, Type memberType) {
    RelationName.Named classes = classesRelation(relation);
    if (classes != null) {
      Declaration.Invocation unionFind =
          new Declaration.Invocation(
              new EquivalenceClasses(memberType),
              List.of(baseRelation(relation)),
              List.of(),
              relation.span());
      declarations.add(
          new Declaration(
              classes,
              List.of("member", "class"),
              List.of(memberType, Type.BIGINT),
              RowRetention.DISTINCT,
              List.of(unionFind),
              false));
    }
  }

  private void addEquivalenceClosure(AstNode relation) {
    List<Term> xyz =
        Stream.of("x", "y", "z")
            .<Term>map(name -> new Term.Variable(name, relation.span()))
            .toList();
    for (List<Term> pair : List.of(xyz.subList(1, 3), Lists.reverse(xyz.subList(1, 3)))) {
      Literal link = atom(baseRelation(relation), pair);
      add(visibleRelation(relation), List.of(xyz.get(1), xyz.get(1)), List.of(link));
      add(
          visibleRelation(relation),
          List.of(xyz.get(0), xyz.get(2)),
          List.of(atom(visibleRelation(relation), xyz.subList(0, 2)), link));
    }
  }

  private void keepUndominated(AstNode relation, RelationName.Named target, boolean provisional) {
    Span span = relation.span();
    List<TypeSet> types = declared.columnTypes(relation.text());
    List<AstNode> tuple = variables("own", types, span);
    List<AstNode> dominator = variables("rival", types, span);
    List<Term.Variable> own =
        tuple.stream().map(variable -> new Term.Variable(variable.text(), span)).toList();
    List<Literal> body = new ArrayList<>(List.of(atom(baseRelation(relation), own)));
    for (AstNode clause : requireNonNull(subsumptions.get(relation.text()))) {
      List<AstNode> written = clause.child(1).children();
      List<AstNode> parts = new ArrayList<>(List.of(written.get(0).withChildren(dominator)));
      parts.addAll(written.subList(1, written.size()));
      for (int i = 0; i < types.size(); i++) {
        parts.addAll(
            List.of(
                AstNode.equation(tuple.get(i), clause.child(0).child(i)),
                AstNode.equation(dominator.get(i), written.get(0).child(i))));
      }
      // The dominating tuple comes from the base relation. Recursive relations are read as derived
      // so far.
      BodyLowering inner =
          new BodyLowering(
              context(
                  atom ->
                      atom.text().equals(relation.text())
                          ? baseRelation(atom)
                          : readRelation(atom, relation)),
              parts,
              AstNode.names(tuple));
      List<Term> differences =
          IntStream.range(0, types.size())
              .<Term>mapToObj(
                  i ->
                      new Term.Call(
                          ConditionOperator.NOT_EQUAL,
                          List.of(own.get(i), inner.term(dominator.get(i))),
                          span))
              .toList();
      inner
          .literals()
          .add(new Literal.Condition(new Term.Call(ConditionOperator.OR, differences, span)));
      body.add(new Literal.NotExists(inner.literals(), own, provisional, clause.span()));
    }
    add(target, own, body);
  }

  private static List<AstNode> variables(String stem, List<TypeSet> types, Span span) {
    return IntStream.range(0, types.size())
        .mapToObj(
            i ->
                new AstNode(
                    Kind.VARIABLE, stem + "#" + i, List.of(), span, types.get(i).typeAttribute()))
        .toList();
  }

  private static Literal atom(RelationName.Named relation, List<? extends Term> terms) {
    return Literal.Atom.positional(relation, terms, ConditionOperator.EQUAL);
  }

  private BodyLowering.Context context(Function<AstNode, RelationName.Named> relations) {
    return new BodyLowering.Context(
        functors, userFunctors, relations, this::classesRelation, normaliser, rules);
  }
}

package org.hornbridge.provenance;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.algebra.Plan;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ArithmeticOperator;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.function.StandardFunctions;
import org.hornbridge.lower.LowerProgram;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.program.RowRetention;
import org.hornbridge.rewrite.DefinitionGraph;
import org.hornbridge.rewrite.Rewriter;
import org.hornbridge.rewrite.TypedClauses;
import org.hornbridge.rewrite.TypedExpressions;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * The plan for EXPLAIN WHY. It adds the helper relations of each {@link TracedRelation} to a
 * program, and queries the rule firings that prove its goal.
 */
final class ProofPlan implements ProvenanceQuery, TracedBody.Subjects {
  /**
   * What a rule adds to a proof's height. A helper relation adds 1, so that heights still decrease
   * along every branch.
   */
  private static final long RULE_HEIGHT = 1024;

  /**
   * The height of a row that no single match can derive again. It is huge, so that any real proof
   * is preferred.
   */
  private static final long FALLBACK_HEIGHT = 1L << 40;

  private final Map<Predicate, Definition> definitions = new LinkedHashMap<>();
  private final Map<Predicate, TracedRelation> subjects = new HashMap<>();
  private final IdentityHashMap<TypedClause, TracedRelation> aggregates = new IdentityHashMap<>();
  private final Map<Predicate, List<TypedClause>> clauses = new HashMap<>();
  private final List<Predicate.Derived> outputs = new ArrayList<>();
  private final TracedRelation goal;
  private final Plan plan;

  /** A clause, and the rule or the facts that it stands for. */
  private record Origin(TypedClause clause, List<Span> rules) {}

  ProofPlan(CheckedProgram program) {
    Predicate.Derived queried = program.queries().get(0).predicate();
    List<Definition> all =
        Rewriter.applyMagicSetsOnly(
            program.strata().stream()
                .flatMap(List::stream)
                .flatMap(ProofPlan::splitProcedureCalls)
                .toList(),
            queried);
    all.forEach(definition -> definitions.put(definition.predicate(), definition));
    List<Definition> proved = all.stream().filter(each -> hasProofs(each.predicate())).toList();
    proved.forEach(
        definition -> subjects.put(definition.predicate(), declare(subject(definition, queried))));
    this.goal = requireNonNull(subjects.get(queried));
    outputs.add(goal.needed());
    List<TypedExpression> row = TypedClauses.nextSlots(List.of(), goal.typesWithHeight());
    add(goal.needed(), scanClause(goal.heights(), goal.typesWithHeight(), row));
    proved.forEach(this::addProofRules);
    List<Definition> complete =
        definitions.values().stream()
            .map(
                each ->
                    each.with(
                        each.predicate(), clauses.getOrDefault(each.predicate(), each.clauses())))
            .toList();
    this.plan =
        LowerProgram.lower(
            new CheckedProgram(
                DefinitionGraph.strata(complete, outputs),
                outputs.stream()
                    .map(output -> new CheckedProgram.TypedQuery("", output, List.of(), null, null))
                    .toList(),
                program.parameterTypes()));
  }

  @Override
  public Plan plan() {
    return plan;
  }

  @Override
  public List<Node> explain(
      List<List<List<@Nullable Object>>> results, Consumer<Diagnostic> warnings) {
    return new ProofTreeBuilder(results, warnings).of(goal);
  }

  @Override
  public @Nullable TracedRelation of(Predicate relation) {
    return subjects.get(relation);
  }

  @Override
  public TracedRelation of(TypedClause.Lateral aggregate, Type result) {
    TracedRelation known = aggregates.get(aggregate.inner());
    if (known != null) {
      return known;
    }
    int shared = aggregate.shared().size();
    TracedRelation subject =
        declare(
            new TracedRelation(
                "an aggregate",
                aggregate.span(),
                Stream.concat(
                        aggregate.shared().stream().map(TypedExpression::type), Stream.of(result))
                    .toList(),
                true,
                row ->
                    FactFormatter.source(aggregate.span())
                        + " gives "
                        + ValueText.literal(row.get(shared))));
    aggregates.put(aggregate.inner(), subject);
    List<TypedClause.Step> steps = new ArrayList<>(aggregate.inner().steps());
    Predicate.Derived outer =
        define(
            "shared values",
            subject.typesWithHeight().subList(0, shared),
            aggregate.span(),
            RowRetention.DISTINCT,
            null);
    List<TypedExpression> key =
        TypedClauses.nextSlots(List.of(), subject.typesWithHeight().subList(0, shared));
    add(outer, scanClause(subject.needed(), subject.typesWithHeight(), key));
    steps.add(
        0, new TypedClause.Read(outer, IntStream.range(0, shared).boxed().toList(), List.of()));
    TracedBody body =
        new TracedBody(new TypedClause(steps, concat(key, aggregate.inner().head())), this);
    Origin origin = new Origin(body.clause(), List.of(aggregate.span()));
    if (requireNonNull(aggregate.function()).isLattice()) {
      defineFirings(subject, origin, body, null, Set.of(), false);
    } else {
      defineFirings(subject, origin, body, null, Set.of(shared), true);
    }
    return subject;
  }

  @Override
  public List<Type> types(Predicate relation) {
    return relation instanceof Predicate.Stored stored
        ? Lists.transform(stored.table().columns(), column -> requireNonNull(column.type()))
        : requireNonNull(definitions.get(relation)).types();
  }

  /**
   * Moves each procedure call into a relation of its own. A procedure must run only once, and its
   * rows are premises like a table's.
   */
  private static Stream<Definition> splitProcedureCalls(Definition definition) {
    List<Definition> parts = new ArrayList<>();
    List<TypedClause> own = new ArrayList<>(definition.clauses());
    List<Type> types = definition.inputTypes();
    for (CheckedProgram.TypedInvocation call : definition.calls()) {
      Predicate.Derived rows =
          TracedRelation.relation(
              "rows of " + call.procedure().name(),
              types.size(),
              call.span(),
              RowRetention.DISTINCT,
              null);
      parts.add(new Definition(rows, types, types, List.of(), List.of(call), false));
      TypedClause copy = scanClause(rows, types, TypedClauses.nextSlots(List.of(), types));
      own.add(new TypedClause(copy.steps(), copy.head(), call.span()));
    }
    parts.add(
        new Definition(definition.predicate(), types, definition.types(), own, List.of(), false));
    return parts.stream();
  }

  private static boolean hasProofs(Predicate relation) {
    ProofDisplay display = FactFormatter.proofDisplay(relation);
    return display instanceof ProofDisplay.Default
        || (display instanceof ProofDisplay.Custom custom && !custom.isStored());
  }

  private static TracedRelation subject(Definition definition, Predicate.Derived queried) {
    Predicate.Derived name = definition.predicate();
    boolean shown =
        FactFormatter.proofDisplay(name) instanceof ProofDisplay.Custom
            || !(name.declaration().relation().isInternal() || name.equals(queried));
    Span first =
        definition.clauses().stream()
            .map(TypedClause::ruleSpan)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(name.span());
    return new TracedRelation(
        name.name(),
        first,
        definition.types(),
        !name.aggregates().isEmpty(),
        shown ? row -> FactFormatter.row(name, row) : null);
  }

  private TracedRelation declare(TracedRelation subject) {
    Stream.of(subject.heights(), subject.needed())
        .forEach(
            name ->
                definitions.put(name, Definition.of(name, subject.typesWithHeight(), List.of())));
    return subject;
  }

  private void addProofRules(Definition definition) {
    Predicate.Derived name = definition.predicate();
    TracedRelation subject = requireNonNull(subjects.get(name));
    List<Origin> origins = origins(definition);
    boolean asWritten =
        DefinitionGraph.isPlainSet(definition)
            && definition.clauses().stream()
                .allMatch(clause -> withoutProvisional(clause).equals(clause));
    long fallback = name.isDuplicateSensitive() ? RULE_HEIGHT : FALLBACK_HEIGHT;
    List<TypedExpression> row = TypedClauses.nextSlots(List.of(), definition.types());
    if (!asWritten) {
      add(
          subject.heights(),
          scanClause(name, definition.types(), concat(row, List.of(bigint(fallback)))));
    }
    for (Origin origin : origins) {
      CancellationCheck.poll();
      TracedBody body = new TracedBody(origin.clause, this);
      TypedClause clause = body.clause();
      if (!name.isDuplicateSensitive()) {
        TypedExpression height =
            origin.clause.ruleSpan() == null && body.premises().isEmpty()
                ? bigint(0)
                : apply(
                    ArithmeticOperator.ADD,
                    List.of(greatest(body.heights()), bigint(subject.isShown() ? RULE_HEIGHT : 1)));
        List<TypedExpression> headWithHeight = concat(clause.head(), List.of(height));
        add(
            subject.heights(),
            asWritten
                ? clause.with(clause.steps(), headWithHeight)
                : TypedClauses.appendRead(
                    clause,
                    name,
                    notDistinct(
                        TypedClauses.nextSlots(clause.steps(), definition.types()),
                        clause.head(),
                        Set.of()),
                    headWithHeight));
        defineFirings(subject, origin, body, height, Set.of(), false);
      }
      if (!name.aggregates().isEmpty()) {
        defineFirings(subject, origin, body, bigint(fallback), name.aggregates().keySet(), true);
      }
    }
  }

  /**
   * The clauses that can be evaluated again, which excludes volatile ones. All the facts become one
   * clause.
   */
  private List<Origin> origins(Definition definition) {
    List<Origin> origins = new ArrayList<>();
    List<Span> factSpans = new ArrayList<>();
    List<TypedClause> facts = new ArrayList<>();
    for (TypedClause clause : definition.clauses()) {
      Span rule = requireNonNullElse(clause.ruleSpan(), definition.predicate().span());
      if (clause.steps().isEmpty()
          && clause.head().stream().allMatch(TypedExpression.Constant.class::isInstance)) {
        facts.add(
            new TypedClause(List.of(), concat(clause.head(), List.of(bigint(factSpans.size())))));
        factSpans.add(rule);
      } else if (!TypedClauses.hasTrait(clause, Overload.Trait.VOLATILE)) {
        origins.add(new Origin(withoutProvisional(clause), List.of(rule)));
      }
    }
    if (!facts.isEmpty()) {
      List<Type> types = concat(definition.inputTypes(), List.of(Type.BIGINT));
      Predicate.Derived numbered =
          define("facts", types, factSpans.get(0), RowRetention.DISTINCT, null);
      clauses.put(numbered, facts);
      origins.add(
          0,
          new Origin(
              scanClause(
                  numbered, types, TypedClauses.nextSlots(List.of(), definition.inputTypes())),
              factSpans));
    }
    return origins;
  }

  /** Removes provisional subqueries. They only decide which rows are kept, and are not premises. */
  private static TypedClause withoutProvisional(TypedClause clause) {
    return clause.with(
        clause.steps().stream()
            .filter(step -> !(step instanceof TypedClause.Lateral lateral && lateral.provisional()))
            .toList(),
        clause.head());
  }

  /**
   * Defines the firings of a clause, and adds their premises to the needed rows.
   *
   * @param height the height that a needed row must have, if that matters
   * @param folded the head columns that are inputs to aggregates
   */
  private void defineFirings(
      TracedRelation subject,
      Origin origin,
      TracedBody body,
      @Nullable TypedExpression height,
      Set<Integer> folded,
      boolean isGroup) {
    TypedClause clause = body.clause();
    List<TypedExpression> needed =
        TypedClauses.nextSlots(clause.steps(), subject.typesWithHeight());
    List<TypedExpression> head = new ArrayList<>(needed);
    head.add(
        body.heights().stream()
            .reduce(bigint(0), (sum, next) -> apply(ArithmeticOperator.ADD, List.of(sum, next))));
    head.add(
        origin.rules.size() > 1
            ? new TypedExpression.Slot(subject.width(), Type.BIGINT)
            : bigint(0));
    folded.stream().sorted().forEach(column -> head.add(clause.head().get(column)));
    int offset = head.size();
    head.addAll(body.premiseValues());
    // Repeats matter to a count, which is never recursive, but not to a minimum, which may be.
    boolean counts = isGroup && !Objects.equals(height, bigint(FALLBACK_HEIGHT));
    if (isGroup) {
      head.add(bigint(1));
    }
    List<Type> types = head.stream().map(TypedExpression::type).toList();
    Predicate.Derived firings =
        define(
            "firings",
            types,
            subject.span(),
            isGroup
                ? RowRetention.DISTINCT
                : new RowRetention.Choice(
                    List.of(IntStream.rangeClosed(0, subject.width()).boxed().toList())),
            counts ? StandardAggregate.COUNT : null);
    add(
        firings,
        TypedClauses.appendRead(
            clause,
            subject.needed(),
            notDistinct(
                needed,
                height == null ? clause.head() : concat(clause.head(), List.of(height)),
                folded),
            head));
    List<TypedExpression> fired = TypedClauses.nextSlots(List.of(), types);
    for (Premise premise : body.premises()) {
      if (premise instanceof Premise.Proved proved) {
        int from = offset + proved.from();
        add(
            proved.subject().needed(),
            scanClause(firings, types, fired.subList(from, from + proved.subject().width() + 1)));
      }
    }
    subject
        .derivations()
        .add(
            new TracedRelation.Derivation(
                outputs.size(), origin.rules, folded.size(), isGroup, body.premises()));
    outputs.add(firings);
  }

  private Predicate.Derived define(
      String purpose,
      List<Type> types,
      Span span,
      RowRetention retention,
      @Nullable AggregateFunction last) {
    Predicate.Derived name = TracedRelation.relation(purpose, types.size(), span, retention, last);
    definitions.put(name, Definition.of(name, types, List.of()));
    return name;
  }

  private void add(Predicate.Derived head, TypedClause clause) {
    clauses.computeIfAbsent(head, name -> new ArrayList<>()).add(clause);
  }

  /** A clause that reads all the columns of one relation. */
  private static TypedClause scanClause(
      Predicate relation, List<Type> types, List<TypedExpression> head) {
    return new TypedClause(
        List.of(
            new TypedClause.Read(
                relation, IntStream.range(0, types.size()).boxed().toList(), List.of())),
        head);
  }

  private static List<TypedExpression> notDistinct(
      List<TypedExpression> slots, List<TypedExpression> values, Set<Integer> except) {
    return IntStream.range(0, values.size())
        .filter(i -> !except.contains(i))
        .mapToObj(
            i -> TypedExpressions.compare(ConditionOperator.SAME, slots.get(i), values.get(i)))
        .toList();
  }

  private static TypedExpression greatest(List<TypedExpression> heights) {
    return heights.isEmpty()
        ? bigint(0)
        : heights.size() == 1
            ? heights.get(0)
            : apply(requireNonNull(StandardFunctions.byName().get("greatest")), heights);
  }

  private static TypedExpression apply(ScalarFunction function, List<TypedExpression> arguments) {
    return new TypedExpression.Apply(
        requireNonNull(function.resolve(Lists.transform(arguments, TypedExpression::type))),
        arguments,
        null);
  }

  private static TypedExpression bigint(long value) {
    return new TypedExpression.Constant(value, Type.BIGINT);
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}

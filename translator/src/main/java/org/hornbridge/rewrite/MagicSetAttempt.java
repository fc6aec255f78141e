package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Read;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at the magic-set rewrite. It visits the strata from the queries down, and restricts
 * each to the bindings that its readers pass. A stratum that any atom reads with no bound column is
 * computed in full, and all its readers then use that.
 *
 * <p>A question is a clause of a query, or one with a parameter. Any other clause that is computed
 * in full starts a demand only if it has a constant, and that demand is always small. It passes
 * through derived relations only on the way to a query. So a large program without questions is
 * hardly changed, and has a single plan.
 */
final class MagicSetAttempt {
  private static final int MAX_ADORNMENTS = 4;

  /** After this many clauses have been analysed, only the demands of questions are followed. */
  private static final int MAX_ANALYSES_WITHOUT_QUESTION = 200;

  private final Map<Predicate, Definition> originals = new LinkedHashMap<>();
  private final Map<Predicate, Integer> stratumOf = new HashMap<>();
  private final Map<Predicate, List<Integer>> invariantColumns = new HashMap<>();
  private final Map<Predicate, Definition> helpers = new LinkedHashMap<>();
  private final Set<Predicate> unrestricted;
  private final Set<Predicate> queried;
  private final Set<Predicate> readForQuery = new HashSet<>();
  private final Concessions concessions;
  private final boolean keepsRules;
  private final BindingPolicy policy;
  private final Map<Predicate, Map<List<Integer>, AdornedPredicate>> adornments =
      new LinkedHashMap<>();
  private final Map<Predicate, List<Use>> uses = new HashMap<>();
  private final List<AnalysedBody> bodies = new ArrayList<>();
  private boolean filteredByDerived;
  private int analyses;

  /**
   * What earlier attempts have had to give up, to keep the program stratified.
   *
   * @param weakened relations whose keys may come only from guards, constants and stored tables
   * @param excluded relations that are not restricted
   * @param unfiltered whether no magic rule may have a derived relation as a filter
   */
  record Concessions(Set<Predicate> weakened, Set<Predicate> excluded, boolean unfiltered) {}

  /**
   * What is known of the keys that restrict a relation: whether they serve a question, and whether
   * they are all constants.
   */
  private record Keys(boolean forQuestion, boolean constant) {}

  /** An atom, with only those columns bound that restrict its relation. */
  private record Use(AdornedAtom atom, Keys keys, boolean throughDerived) {
    Predicate callee() {
      return atom.read().predicate();
    }
  }

  private record AnalysedBody(
      AdornedPredicate.Body body, int stratum, BindingPolicy policy, List<Use> uses) {}

  /** With {@code keepsRules}, a clause only gains a guard, and recursion is not factored. */
  MagicSetAttempt(
      List<List<Definition>> strata,
      List<Predicate.Derived> queried,
      Concessions concessions,
      boolean keepsRules,
      BindingPolicy policy) {
    this.policy = policy;
    this.keepsRules = keepsRules;
    this.concessions = concessions;
    this.queried = Set.copyOf(queried);
    this.unrestricted = new HashSet<>(Sets.union(this.queried, concessions.excluded));
    for (int i = 0; i < strata.size(); i++) {
      for (Definition definition : strata.get(i)) {
        originals.put(definition.predicate(), definition);
        stratumOf.put(definition.predicate(), i);
        DefinitionGraph.procedureInputs(definition).forEach(unrestricted::add);
        if (!definition.calls().isEmpty()) {
          unrestricted.add(definition.predicate());
        }
      }
    }
    for (int i = strata.size() - 1; i >= 0; i--) {
      CancellationCheck.poll();
      List<AnalysedBody> restricted = restrict(strata.get(i), i);
      for (AnalysedBody body : restricted != null ? restricted : leaveWhole(strata.get(i), i)) {
        bodies.add(body);
        body.uses.forEach(
            use -> uses.computeIfAbsent(use.callee(), name -> new ArrayList<>()).add(use));
      }
    }
  }

  List<AdornedPredicate> adornments() {
    return adornments.values().stream().flatMap(each -> each.values().stream()).toList();
  }

  /**
   * Whether one of the {@link #definitions} has a magic rule with a derived relation as a filter.
   */
  boolean filteredByDerived() {
    return filteredByDerived;
  }

  /** The number of clauses that it analysed, which measures its cost. */
  int analyses() {
    return analyses;
  }

  private List<AnalysedBody> leaveWhole(List<Definition> stratum, int number) {
    for (Definition definition : stratum) {
      unrestricted.add(definition.predicate());
      adornments.remove(definition.predicate());
    }
    List<AnalysedBody> result = new ArrayList<>();
    for (Definition definition : stratum) {
      Predicate.Derived name = definition.predicate();
      boolean isQuery = queried.contains(name) && name.declaration().relation().isInternal();
      boolean servesQuery = isQuery || readForQuery.contains(name);
      for (TypedClause clause : definition.clauses()) {
        if (servesQuery) {
          TypedClauses.allReads(clause).map(Read::predicate).forEach(readForQuery::add);
        }
        AdornedPredicate.Body body = new AdornedPredicate.Body(name, clause, null);
        List<Predicate> open =
            TypedClauses.allReads(clause)
                .map(Read::predicate)
                .filter(each -> originals.containsKey(each) && !unrestricted.contains(each))
                .toList();
        boolean isQuestion =
            !open.isEmpty()
                && (isQuery
                    || TypedClauses.bodyHas(clause, TypedExpression.Parameter.class::isInstance));
        if (!isQuestion
            && (open.isEmpty()
                || analyses > MAX_ANALYSES_WITHOUT_QUESTION
                || !TypedClauses.bodyHas(clause, TypedExpression.Constant.class::isInstance))) {
          unrestricted.addAll(open);
          result.add(new AnalysedBody(body, number, policy, List.of()));
        } else {
          result.add(analyse(body, number, new Keys(isQuestion, false), isQuestion || servesQuery));
        }
      }
    }
    return result;
  }

  /**
   * The clauses of every adornment of a stratum's relations, or null if it must be computed in
   * full.
   */
  private @Nullable List<AnalysedBody> restrict(List<Definition> stratum, int number) {
    Set<Predicate> members =
        stratum.stream()
            .map(Definition::predicate)
            .collect(Collectors.toCollection(LinkedHashSet::new));
    Deque<Use> pending = new ArrayDeque<>();
    members.forEach(member -> pending.addAll(uses.getOrDefault(member, List.of())));
    if (members.stream().anyMatch(unrestricted::contains)
        || pending.stream().anyMatch(use -> use.atom.bindings().isEmpty())
        || !stratum.stream().allMatch(each -> canRestrict(each, members))) {
      return null;
    }
    boolean constant = pending.stream().allMatch(use -> use.keys.constant);
    boolean mayWalk = pending.stream().allMatch(use -> use.keys.constant || use.keys.forQuestion);
    boolean recurses =
        stratum.stream().flatMap(DefinitionGraph::dependencies).anyMatch(members::contains);
    Keys keys =
        new Keys(pending.stream().anyMatch(use -> use.keys.forQuestion), constant && !recurses);
    List<AnalysedBody> result = new ArrayList<>();
    while (!pending.isEmpty()) {
      Use use = pending.remove();
      List<Integer> columns = use.atom.boundColumns();
      Map<List<Integer>, AdornedPredicate> known =
          adornments.computeIfAbsent(use.callee(), name -> new LinkedHashMap<>());
      if (known.containsKey(columns)) {
        continue;
      }
      if (columns.isEmpty()
          || known.size() == MAX_ADORNMENTS
          || (!keys.forQuestion && analyses > MAX_ANALYSES_WITHOUT_QUESTION)) {
        return null;
      }
      AdornedPredicate adorned =
          AdornedPredicate.of(requireNonNull(originals.get(use.callee())), columns);
      known.put(columns, adorned);
      addHelper(adorned.original().with(adorned.predicate(), List.of()));
      addHelper(Definition.of(adorned.magicPredicate(), adorned.magicTypes(), List.of()));
      List<AdornedPredicate.Body> special =
          recurses && stratum.size() == 1 && !keepsRules
              ? rewriteRecursion(adorned, mayWalk, constant)
              : null;
      for (AdornedPredicate.Body body :
          special != null
              ? special
              : adorned.original().clauses().stream().map(adorned::guarded).toList()) {
        AnalysedBody analysed = analyse(body, number, keys, true);
        result.add(analysed);
        analysed.uses.stream()
            .filter(inner -> members.contains(inner.callee()))
            .forEach(pending::add);
      }
    }
    return result;
  }

  private static boolean canRestrict(Definition definition, Set<Predicate> stratum) {
    return DefinitionGraph.isOrderIndependent(definition)
        && DefinitionGraph.nonMonotoneDependencies(definition).noneMatch(stratum::contains)
        && definition.clauses().stream().anyMatch(clause -> !clause.steps().isEmpty());
  }

  /** Clauses that are cheaper than the guarded ones, or null if the recursion has none. */
  private @Nullable List<AdornedPredicate.Body> rewriteRecursion(
      AdornedPredicate adorned, boolean mayWalk, boolean constantKeys) {
    LineariseShortestPaths paths = LineariseShortestPaths.of(adorned.original());
    if (paths != null) {
      addHelper(paths.boundDefinition());
      return paths.bodies(adorned);
    }
    FactorLinearRecursion linear = new FactorLinearRecursion(adorned);
    addHelper(linear.walkDefinition());
    List<AdornedPredicate.Body> factored = linear.factor(mayWalk);
    return factored != null && (constantKeys || !linear.walks() || policy.walksFromDerivedKeys())
        ? factored
        : null;
  }

  private void addHelper(Definition helper) {
    helpers.put(helper.predicate(), helper);
  }

  private AnalysedBody analyse(
      AdornedPredicate.Body body, int stratum, Keys keys, boolean throughDerived) {
    BindingPolicy own = keys.forQuestion ? policy : BindingPolicy.smallDemand();
    List<Use> found = new ArrayList<>();
    analyses += body.clause().steps().isEmpty() ? 0 : 1;
    for (boolean strong : List.of(true, false)) {
      java.util.function.Predicate<Predicate> isDue =
          callee ->
              originals.containsKey(callee)
                  && strong
                      == (throughDerived
                          && (!concessions.weakened.contains(callee) || isIn(callee, stratum)));
      if (TypedClauses.allReads(body.clause()).map(Read::predicate).noneMatch(isDue)) {
        continue;
      }
      for (AdornedAtom atom :
          SidewaysInformationPassing.adorn(
              body.clause(), body.guard(), this::columnTypes, own, strong)) {
        Predicate callee = atom.read().predicate();
        if (isDue.test(callee) && !unrestricted.contains(callee)) {
          AdornedAtom narrowed = atom.narrow(restrictableColumns(atom, own), own);
          boolean constant =
              narrowed.bindings().values().stream()
                  .allMatch(
                      binding ->
                          !(binding.origin() instanceof AdornedAtom.FromRead passed)
                              || (keys.constant && passed.from().isGuard()));
          found.add(new Use(narrowed, new Keys(keys.forQuestion, constant), strong));
        }
      }
    }
    return new AnalysedBody(body, stratum, own, found);
  }

  private List<Integer> restrictableColumns(AdornedAtom atom, BindingPolicy own) {
    Definition callee = requireNonNull(originals.get(atom.read().predicate()));
    return AdornedPredicate.restrictableColumns(
        atom,
        callee,
        () ->
            invariantColumns.computeIfAbsent(
                callee.predicate(), name -> AdornedPredicate.invariantColumns(callee)),
        own);
  }

  private boolean isIn(Predicate predicate, int stratum) {
    return stratumOf.getOrDefault(predicate, -1) == stratum;
  }

  private List<Type> columnTypes(Predicate predicate) {
    return predicate instanceof Predicate.Stored stored
        ? Lists.transform(stored.table().columns(), column -> requireNonNull(column.type()))
        : requireNonNull(originals.getOrDefault(predicate, helpers.get(predicate))).types();
  }

  /** The rewritten program. It may not be stratified, and may contain unreachable relations. */
  List<Definition> definitions() {
    ListMultimap<Predicate, TypedClause> clauses = ArrayListMultimap.create();
    List<Definition> result = new ArrayList<>();
    for (AnalysedBody each : bodies) {
      IdentityHashMap<Read, AdornedPredicate> targets = new IdentityHashMap<>();
      for (Use use : each.uses) {
        targets.put(
            use.atom.read(),
            adornments.getOrDefault(use.callee(), Map.of()).get(use.atom.boundColumns()));
      }
      Function<Read, Predicate> target =
          read -> {
            AdornedPredicate adorned = targets.get(read);
            return adorned == null ? read.predicate() : adorned.predicate();
          };
      TypedClause clause = each.body.clause();
      clauses.put(
          each.body.head(), targets.isEmpty() ? clause : TypedClauses.redirect(clause, target));
      MagicRules rules = new MagicRules(target, each.policy, each.body.head().span());
      for (Use use : each.uses) {
        AdornedPredicate adorned = targets.get(use.atom.read());
        if (adorned != null && !repeatsGuard(use.atom, adorned)) {
          clauses.put(
              adorned.magicPredicate(),
              rules.rule(use.atom, filter -> mayFilter(filter, use, each.stratum)));
        }
      }
      result.addAll(rules.supplementary());
      filteredByDerived |= rules.filteredByDerived();
    }
    Stream.concat(
            originals.values().stream().filter(each -> unrestricted.contains(each.predicate())),
            helpers.values().stream())
        .forEach(
            each ->
                result.add(
                    each.with(each.predicate(), List.copyOf(clauses.get(each.predicate())))));
    return result;
  }

  /**
   * A relation that is recursive with the clause or with the atom would make the demand recursive
   * with it too.
   */
  private boolean mayFilter(Predicate filter, Use use, int stratum) {
    return use.throughDerived
        && !concessions.unfiltered
        && originals.containsKey(filter)
        && !isIn(filter, stratum)
        && !isIn(filter, requireNonNull(stratumOf.get(use.callee())));
  }

  /**
   * Whether an atom only passes on its own clause's guard, so that its magic rule would be a
   * tautology.
   */
  private static boolean repeatsGuard(AdornedAtom atom, AdornedPredicate adorned) {
    List<AdornedAtom.Binding> key = List.copyOf(atom.bindings().values());
    return IntStream.range(0, key.size())
        .allMatch(
            i ->
                key.get(i).origin() instanceof AdornedAtom.FromRead passed
                    && passed.from().read().predicate().equals(adorned.magicPredicate())
                    && passed.position() == i);
  }
}

package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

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
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at the magic-set rewrite. It visits the strata from the queries down, and restricts
 * each to the bindings that its readers pass. A stratum that any atom reads with no bound column is
 * computed in full, and all its readers then use that.
 */
final class MagicSetAttempt {
  private static final int MAX_ADORNMENTS = 4;

  private final Map<Predicate, Definition> originals = new LinkedHashMap<>();
  private final Map<Predicate, Definition> helpers = new LinkedHashMap<>();
  private final Set<Predicate> unrestricted;
  private final Set<Predicate> queried;
  private final boolean keepsRules;
  private final BindingPolicy policy;
  private final Map<Predicate, Map<List<Integer>, AdornedPredicate>> adornments =
      new LinkedHashMap<>();
  private final Map<Predicate, List<Use>> uses = new HashMap<>();
  private final List<AnalysedBody> bodies = new ArrayList<>();

  /**
   * An atom with the columns that it restricts. With {@code fewKeys}, its bindings derive from
   * constants, so there should be few.
   */
  private record Use(AdornedAtom atom, List<Integer> columns, boolean fewKeys) {}

  private record AnalysedBody(AdornedPredicate.Body body, List<Use> uses) {}

  /**
   * The relations in {@code excluded} are not restricted. With {@code keepsRules}, a clause only
   * gains a guard, and recursion is not factored.
   */
  MagicSetAttempt(
      List<List<Definition>> strata,
      List<Predicate.Derived> queried,
      Set<Predicate> excluded,
      boolean keepsRules,
      BindingPolicy policy) {
    this.policy = policy;
    this.keepsRules = keepsRules;
    this.queried = Set.copyOf(queried);
    this.unrestricted = new HashSet<>(Sets.union(this.queried, excluded));
    strata.forEach(
        stratum ->
            stratum.forEach(definition -> originals.put(definition.predicate(), definition)));
    originals.values().stream()
        .flatMap(DefinitionGraph::procedureInputs)
        .forEach(unrestricted::add);
    for (List<Definition> stratum : Lists.reverse(strata)) {
      List<AnalysedBody> own = restrict(stratum);
      if (own == null) {
        own = new ArrayList<>();
        for (Definition definition : stratum) {
          Predicate.Derived name = definition.predicate();
          unrestricted.add(name);
          adornments.remove(name);
          for (TypedClause clause : definition.clauses()) {
            own.add(
                analyse(
                    new AdornedPredicate.Body(name, clause, null), this.queried.contains(name)));
          }
        }
      }
      bodies.addAll(own);
      own.forEach(
          body ->
              body.uses.forEach(
                  use ->
                      uses.computeIfAbsent(use.atom.read().predicate(), name -> new ArrayList<>())
                          .add(use)));
    }
  }

  List<AdornedPredicate> adornments() {
    return adornments.values().stream().flatMap(each -> each.values().stream()).toList();
  }

  /**
   * The clauses of every adornment of a stratum's relations, or null if it must be computed in
   * full.
   */
  private @Nullable List<AnalysedBody> restrict(List<Definition> stratum) {
    Set<Predicate> members =
        stratum.stream()
            .map(Definition::predicate)
            .collect(Collectors.toCollection(LinkedHashSet::new));
    if (members.stream().anyMatch(unrestricted::contains)
        || !stratum.stream().allMatch(each -> canRestrict(each, members))) {
      return null;
    }
    Deque<Use> pending = new ArrayDeque<>();
    members.forEach(member -> pending.addAll(uses.getOrDefault(member, List.of())));
    boolean fewKeys = pending.stream().allMatch(Use::fewKeys);
    List<AnalysedBody> result = new ArrayList<>();
    while (!pending.isEmpty()) {
      Use use = pending.remove();
      Predicate callee = use.atom.read().predicate();
      Map<List<Integer>, AdornedPredicate> known =
          adornments.computeIfAbsent(callee, name -> new LinkedHashMap<>());
      if (known.containsKey(use.columns)) {
        continue;
      }
      if (use.columns.isEmpty() || known.size() == MAX_ADORNMENTS) {
        return null;
      }
      AdornedPredicate adorned =
          AdornedPredicate.of(requireNonNull(originals.get(callee)), use.columns);
      known.put(use.columns, adorned);
      for (AdornedPredicate.Body body : bodies(adorned, stratum.size() == 1, fewKeys)) {
        AnalysedBody analysed = analyse(body, fewKeys);
        result.add(analysed);
        analysed.uses.stream()
            .filter(inner -> members.contains(inner.atom.read().predicate()))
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

  private List<AdornedPredicate.Body> bodies(
      AdornedPredicate adorned, boolean alone, boolean fewKeys) {
    FactorLinearRecursion linear = new FactorLinearRecursion(adorned);
    helpers.put(adorned.predicate(), adorned.original().with(adorned.predicate(), List.of()));
    helpers.put(
        adorned.magicPredicate(),
        Definition.of(adorned.magicPredicate(), adorned.magicTypes(), List.of()));
    helpers.put(linear.walkDefinition().predicate(), linear.walkDefinition());
    List<AdornedPredicate.Body> factored = alone && !keepsRules ? linear.factor(fewKeys) : null;
    return factored != null
        ? factored
        : adorned.original().clauses().stream().map(adorned::guarded).toList();
  }

  private AnalysedBody analyse(AdornedPredicate.Body body, boolean fewKeys) {
    List<Use> found = new ArrayList<>();
    for (AdornedAtom atom :
        body.clause().steps().isEmpty()
            ? List.<AdornedAtom>of()
            : SidewaysInformationPassing.adorn(
                body.clause(), body.guard(), this::columnTypes, policy)) {
      Definition callee = originals.get(atom.read().predicate());
      if (callee != null) {
        boolean fixed =
            atom.bindings().values().stream()
                .noneMatch(binding -> binding.origin() instanceof AdornedAtom.FromRead);
        found.add(
            new Use(
                atom,
                atom.bindings().isEmpty()
                    ? List.of()
                    : AdornedPredicate.restrictableColumns(atom, callee, policy),
                fewKeys || fixed));
      }
    }
    return new AnalysedBody(body, found);
  }

  private List<Type> columnTypes(Predicate predicate) {
    return predicate instanceof Predicate.Stored stored
        ? Lists.transform(stored.table().columns(), column -> requireNonNull(column.type()))
        : requireNonNull(originals.getOrDefault(predicate, helpers.get(predicate))).types();
  }

  /** The rewritten program. It may not be stratified, and may contain unreachable relations. */
  List<Definition> definitions() {
    Map<Predicate, List<TypedClause>> clauses = new HashMap<>();
    for (AnalysedBody each : bodies) {
      IdentityHashMap<Read, AdornedPredicate> targets = new IdentityHashMap<>();
      for (Use use : each.uses) {
        targets.put(
            use.atom.read(),
            adornments.getOrDefault(use.atom.read().predicate(), Map.of()).get(use.columns));
      }
      Function<Read, Predicate> target =
          read -> {
            AdornedPredicate adorned = targets.get(read);
            return adorned == null ? read.predicate() : adorned.predicate();
          };
      clauses
          .computeIfAbsent(each.body.head(), name -> new ArrayList<>())
          .add(TypedClauses.redirect(each.body.clause(), target));
      for (Use use : each.uses) {
        AdornedPredicate adorned = targets.get(use.atom.read());
        if (adorned != null && !repeatsGuard(use, adorned)) {
          clauses
              .computeIfAbsent(adorned.magicPredicate(), name -> new ArrayList<>())
              .add(use.atom.magicRule(use.columns, target));
        }
      }
    }
    return Stream.concat(
            originals.values().stream().filter(each -> unrestricted.contains(each.predicate())),
            helpers.values().stream())
        .map(each -> each.with(each.predicate(), clauses.getOrDefault(each.predicate(), List.of())))
        .toList();
  }

  /**
   * Whether an atom only passes on its own clause's guard, so that its magic rule would be a
   * tautology.
   */
  private static boolean repeatsGuard(Use use, AdornedPredicate adorned) {
    return IntStream.range(0, use.columns.size())
        .allMatch(
            i ->
                requireNonNull(
                                use.atom
                                    .bindings()
                                    .get(use.atom.read().columns().indexOf(use.columns.get(i))))
                            .origin()
                        instanceof AdornedAtom.FromRead passed
                    && passed.from().read().predicate().equals(adorned.magicPredicate())
                    && passed.position() == i);
  }
}

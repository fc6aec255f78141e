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
 * One attempt to restrict each stratum to what its readers ask of it. It goes from the queries
 * down. A stratum that anything reads without a known column is computed whole, and then serves all
 * its readers.
 */
final class MagicSetRewrite {
  private static final int MAX_VERSIONS = 4;

  private final Map<Predicate, Definition> originals = new LinkedHashMap<>();
  private final Map<Predicate, Definition> helpers = new LinkedHashMap<>();
  private final Set<Predicate> whole;
  private final Set<Predicate> asked;
  private final boolean keepsRules;
  private final Map<Predicate, Map<List<Integer>, AdornedPredicate>> versions =
      new LinkedHashMap<>();
  private final Map<Predicate, List<Use>> uses = new HashMap<>();
  private final List<Analysed> bodies = new ArrayList<>();

  /** A call. With {@code few}, its values go back to the constants of a query. */
  private record Use(AdornedAtom call, List<Integer> columns, boolean few) {}

  private record Analysed(AdornedPredicate.Body body, List<Use> uses) {}

  /**
   * The relations of {@code excluded} are not restricted. With {@code keepsRules}, a clause only
   * gains a guard.
   */
  MagicSetRewrite(
      List<List<Definition>> strata,
      List<Predicate.Derived> asked,
      Set<Predicate> excluded,
      boolean keepsRules) {
    this.keepsRules = keepsRules;
    this.asked = Set.copyOf(asked);
    this.whole = new HashSet<>(Sets.union(this.asked, excluded));
    strata.forEach(
        stratum ->
            stratum.forEach(definition -> originals.put(definition.predicate(), definition)));
    originals.values().stream().flatMap(DefinitionGraph::procedureInputs).forEach(whole::add);
    for (List<Definition> stratum : Lists.reverse(strata)) {
      List<Analysed> own = restrict(stratum);
      if (own == null) {
        own = new ArrayList<>();
        for (Definition definition : stratum) {
          Predicate.Derived name = definition.predicate();
          whole.add(name);
          versions.remove(name);
          for (TypedClause clause : definition.clauses()) {
            own.add(
                analyse(new AdornedPredicate.Body(name, clause, null), this.asked.contains(name)));
          }
        }
      }
      bodies.addAll(own);
      own.forEach(
          body ->
              body.uses.forEach(
                  use ->
                      uses.computeIfAbsent(use.call.read().predicate(), name -> new ArrayList<>())
                          .add(use)));
    }
  }

  List<AdornedPredicate> versions() {
    return versions.values().stream().flatMap(each -> each.values().stream()).toList();
  }

  /** The clauses of every version of a stratum's relations, or null if it must be whole. */
  private @Nullable List<Analysed> restrict(List<Definition> stratum) {
    Set<Predicate> members =
        stratum.stream()
            .map(Definition::predicate)
            .collect(Collectors.toCollection(LinkedHashSet::new));
    if (members.stream().anyMatch(whole::contains)
        || !stratum.stream().allMatch(each -> canRestrict(each, members))) {
      return null;
    }
    Deque<Use> pending = new ArrayDeque<>();
    members.forEach(member -> pending.addAll(uses.getOrDefault(member, List.of())));
    boolean few = pending.stream().allMatch(Use::few);
    List<Analysed> result = new ArrayList<>();
    while (!pending.isEmpty()) {
      Use use = pending.remove();
      Predicate callee = use.call.read().predicate();
      Map<List<Integer>, AdornedPredicate> known =
          versions.computeIfAbsent(callee, name -> new LinkedHashMap<>());
      if (known.containsKey(use.columns)) {
        continue;
      }
      if (use.columns.isEmpty() || known.size() == MAX_VERSIONS) {
        return null;
      }
      AdornedPredicate version =
          AdornedPredicate.of(requireNonNull(originals.get(callee)), use.columns);
      known.put(use.columns, version);
      for (AdornedPredicate.Body body : bodies(version, stratum.size() == 1, few)) {
        Analysed analysed = analyse(body, few);
        result.add(analysed);
        analysed.uses.stream()
            .filter(inner -> members.contains(inner.call.read().predicate()))
            .forEach(pending::add);
      }
    }
    return result;
  }

  private static boolean canRestrict(Definition definition, Set<Predicate> stratum) {
    return DefinitionGraph.isTimeless(definition)
        && DefinitionGraph.needsComplete(definition).noneMatch(stratum::contains)
        && definition.clauses().stream().anyMatch(clause -> !clause.steps().isEmpty());
  }

  private List<AdornedPredicate.Body> bodies(AdornedPredicate version, boolean alone, boolean few) {
    FactorLinearRecursion linear = new FactorLinearRecursion(version);
    helpers.put(version.rows(), version.whole().with(version.rows(), List.of()));
    helpers.put(
        version.demand(), Definition.of(version.demand(), version.demandTypes(), List.of()));
    helpers.put(linear.helper().predicate(), linear.helper());
    List<AdornedPredicate.Body> special = alone && !keepsRules ? linear.bodies(few) : null;
    return special != null
        ? special
        : version.whole().clauses().stream().map(version::guarded).toList();
  }

  private Analysed analyse(AdornedPredicate.Body body, boolean few) {
    List<Use> found = new ArrayList<>();
    for (AdornedAtom call :
        body.clause().steps().isEmpty()
            ? List.<AdornedAtom>of()
            : SidewaysInformationPassing.through(body.clause(), body.guard(), this::columnTypes)) {
      Definition callee = originals.get(call.read().predicate());
      if (callee != null) {
        boolean fixed =
            call.given().values().stream()
                .noneMatch(given -> given.origin() instanceof AdornedAtom.Passed);
        found.add(
            new Use(
                call,
                call.given().isEmpty() ? List.of() : AdornedPredicate.columnsFor(call, callee),
                few || fixed));
      }
    }
    return new Analysed(body, found);
  }

  private List<Type> columnTypes(Predicate predicate) {
    return predicate instanceof Predicate.Stored stored
        ? Lists.transform(stored.table().columns(), column -> requireNonNull(column.type()))
        : requireNonNull(originals.getOrDefault(predicate, helpers.get(predicate))).types();
  }

  /** The rewritten program. It may not be stratified, and some of it may be of no use. */
  List<Definition> definitions() {
    Map<Predicate, List<TypedClause>> clauses = new HashMap<>();
    for (Analysed each : bodies) {
      IdentityHashMap<Read, AdornedPredicate> targets = new IdentityHashMap<>();
      for (Use use : each.uses) {
        targets.put(
            use.call.read(),
            versions.getOrDefault(use.call.read().predicate(), Map.of()).get(use.columns));
      }
      Function<Read, Predicate> target =
          read -> {
            AdornedPredicate version = targets.get(read);
            return version == null ? read.predicate() : version.rows();
          };
      clauses
          .computeIfAbsent(each.body.head(), name -> new ArrayList<>())
          .add(TypedClauses.redirect(each.body.clause(), target));
      for (Use use : each.uses) {
        AdornedPredicate version = targets.get(use.call.read());
        if (version != null && !repeatsGuard(use, version)) {
          clauses
              .computeIfAbsent(version.demand(), name -> new ArrayList<>())
              .add(use.call.demand(use.columns, target));
        }
      }
    }
    return Stream.concat(
            originals.values().stream().filter(each -> whole.contains(each.predicate())),
            helpers.values().stream())
        .map(each -> each.with(each.predicate(), clauses.getOrDefault(each.predicate(), List.of())))
        .toList();
  }

  /** Whether a call asks only for what its own clause was asked for. */
  private static boolean repeatsGuard(Use use, AdornedPredicate version) {
    return IntStream.range(0, use.columns.size())
        .allMatch(
            i ->
                requireNonNull(
                                use.call
                                    .given()
                                    .get(use.call.read().columns().indexOf(use.columns.get(i))))
                            .origin()
                        instanceof AdornedAtom.Passed passed
                    && passed.from().read().predicate().equals(version.demand())
                    && passed.position() == i);
  }
}

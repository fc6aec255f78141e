package org.hornbridge.rewrite;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Applies the magic-set transformation, so that only the rows relevant to constants and parameters
 * are computed. A magic predicate makes a relation depend on its readers, which can close a cycle
 * through a negation or an aggregate. The rewrite is then tried again with less: first without
 * derived filters, then with a weaker demand for the relation responsible, and last with none.
 */
final class MagicSetTransformer {
  private static final int MAX_ATTEMPTS = 24;

  /** After this many clauses have been analysed, all concessions are made at once. */
  private static final int THOROUGH_ANALYSES = 1000;

  /** After this many, only a few attempts are made in all, so that the time is linear. */
  private static final int MAX_ANALYSES = 2000;

  private static final int MIN_ATTEMPTS = 4;

  private MagicSetTransformer() {}

  static List<List<Definition>> apply(
      List<List<Definition>> strata,
      List<Predicate.Derived> queried,
      boolean keepsRules,
      BindingPolicy policy) {
    Map<Predicate, Integer> originalStrata = new HashMap<>();
    IntStream.range(0, strata.size())
        .forEach(
            i ->
                strata.get(i).forEach(definition -> originalStrata.put(definition.predicate(), i)));
    Set<Predicate> weakened = new HashSet<>();
    Set<Predicate> excluded = new HashSet<>();
    boolean unfiltered = false;
    int analyses = 0;
    for (int attempt = 0;
        attempt < (analyses > MAX_ANALYSES ? MIN_ATTEMPTS : MAX_ATTEMPTS);
        attempt++) {
      MagicSetAttempt rewrite =
          new MagicSetAttempt(
              strata,
              queried,
              new MagicSetAttempt.Concessions(weakened, excluded, unfiltered),
              keepsRules,
              policy);
      Map<Predicate, Predicate> originals = new HashMap<>();
      for (AdornedPredicate adorned : rewrite.adornments()) {
        originals.put(adorned.predicate(), adorned.original().predicate());
        originals.put(adorned.magicPredicate(), adorned.original().predicate());
        originalStrata.put(adorned.predicate(), originalStrata.get(adorned.original().predicate()));
      }
      if (originals.isEmpty()) {
        break;
      }
      List<List<Definition>> result = DefinitionGraph.strata(rewrite.definitions(), queried);
      List<Predicate> toExclude =
          result.stream()
              .flatMap(
                  stratum -> membersToExclude(stratum, originalStrata, originals.keySet()).stream())
              .toList();
      if (toExclude.isEmpty()) {
        return result;
      }
      analyses += rewrite.analyses();
      Set<Predicate> suspects =
          toExclude.stream()
              .map(originals::get)
              .filter(Objects::nonNull)
              .collect(Collectors.toSet());
      if (analyses > THOROUGH_ANALYSES) {
        unfiltered = true;
        excluded.addAll(suspects);
      } else if (rewrite.filteredByDerived()) {
        unfiltered = true;
      } else if (!weakened.addAll(suspects) && !excluded.addAll(suspects)) {
        break;
      }
    }
    policy.forgetChoices();
    return strata;
  }

  /**
   * The members to restrict less so that a rewritten stratum is valid, or none if it already is.
   */
  private static List<Predicate> membersToExclude(
      List<Definition> stratum, Map<Predicate, Integer> originalStrata, Set<Predicate> restricted) {
    List<Predicate> members = stratum.stream().<Predicate>map(Definition::predicate).toList();
    if (members.size() == 1
        || (members.stream()
                    .map(member -> originalStrata.getOrDefault(member, -1))
                    .distinct()
                    .count()
                == 1
            && originalStrata.containsKey(members.get(0)))) {
      return List.of();
    }
    Set<Predicate> inside = Set.copyOf(members);
    List<Predicate> nonMonotone =
        stratum.stream()
            .flatMap(DefinitionGraph::nonMonotoneDependencies)
            .filter(inside::contains)
            .toList();
    List<Predicate> notPlain =
        stratum.stream()
            .filter(each -> !DefinitionGraph.isPlainSet(each))
            .<Predicate>map(Definition::predicate)
            .toList();
    if (nonMonotone.isEmpty() && notPlain.isEmpty()) {
      return List.of();
    }
    Set<@Nullable Integer> notPlainStrata =
        notPlain.stream().map(originalStrata::get).collect(Collectors.toSet());
    List<Predicate> fromOtherStrata =
        members.stream()
            .filter(
                member ->
                    originalStrata.containsKey(member)
                        && !notPlainStrata.contains(originalStrata.get(member)))
            .toList();
    List<Predicate> duplicateSensitive =
        stratum.stream()
            .map(Definition::predicate)
            .filter(Predicate.Derived::isDuplicateSensitive)
            .<Predicate>map(name -> name)
            .toList();
    return Stream.of(duplicateSensitive, nonMonotone, fromOtherStrata)
        .map(suspects -> suspects.stream().filter(restricted::contains).toList())
        .filter(suspects -> !suspects.isEmpty())
        .findFirst()
        .orElse(members);
  }
}

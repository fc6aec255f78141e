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
 * Computes only the rows that constants and parameters ask for. A demand makes a relation depend on
 * its readers, which can close a cycle through a negation or an aggregate. The relation at fault is
 * then left whole, and the rewrite is tried again.
 */
final class MagicSetTransformer {
  private static final int MAX_ATTEMPTS = 12;

  private MagicSetTransformer() {}

  static List<List<Definition>> in(
      List<List<Definition>> strata, List<Predicate.Derived> asked, boolean keepsRules) {
    Map<Predicate, Integer> homes = new HashMap<>();
    IntStream.range(0, strata.size())
        .forEach(i -> strata.get(i).forEach(definition -> homes.put(definition.predicate(), i)));
    Set<Predicate> excluded = new HashSet<>();
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      MagicSetRewrite rewrite = new MagicSetRewrite(strata, asked, excluded, keepsRules);
      Map<Predicate, Predicate> wholes = new HashMap<>();
      for (AdornedPredicate version : rewrite.versions()) {
        wholes.put(version.rows(), version.whole().predicate());
        wholes.put(version.demand(), version.whole().predicate());
        homes.put(version.rows(), homes.get(version.whole().predicate()));
      }
      if (wholes.isEmpty()) {
        break;
      }
      List<List<Definition>> result = DefinitionGraph.strata(rewrite.definitions(), asked);
      List<Predicate> blamed =
          result.stream()
              .flatMap(stratum -> blame(stratum, homes, wholes.keySet()).stream())
              .toList();
      if (blamed.isEmpty()) {
        return result;
      }
      blamed.stream().map(wholes::get).filter(Objects::nonNull).forEach(excluded::add);
    }
    return strata;
  }

  /**
   * The members to leave whole so that a stratum can be computed, or none if it can be as it is.
   */
  private static List<Predicate> blame(
      List<Definition> stratum, Map<Predicate, Integer> homes, Set<Predicate> restricted) {
    List<Predicate> members = stratum.stream().<Predicate>map(Definition::predicate).toList();
    if (members.stream().map(member -> homes.getOrDefault(member, -1)).distinct().count() == 1
        && homes.containsKey(members.get(0))) {
      return List.of();
    }
    Set<Predicate> inside = Set.copyOf(members);
    List<Predicate> tooEarly =
        stratum.stream().flatMap(DefinitionGraph::needsComplete).filter(inside::contains).toList();
    List<Predicate> special =
        stratum.stream()
            .filter(each -> !DefinitionGraph.isPlain(each))
            .<Predicate>map(Definition::predicate)
            .toList();
    if (tooEarly.isEmpty() && special.isEmpty()) {
      return List.of();
    }
    Set<@Nullable Integer> specialHomes =
        special.stream().map(homes::get).collect(Collectors.toSet());
    List<Predicate> drawnIn =
        members.stream()
            .filter(
                member -> homes.containsKey(member) && !specialHomes.contains(homes.get(member)))
            .toList();
    List<Predicate> counting =
        stratum.stream()
            .map(Definition::predicate)
            .filter(Predicate.Derived::countsMatches)
            .<Predicate>map(name -> name)
            .toList();
    return Stream.of(counting, tooEarly, drawnIn)
        .map(suspects -> suspects.stream().filter(restricted::contains).toList())
        .filter(suspects -> !suspects.isEmpty())
        .findFirst()
        .orElse(members);
  }
}

package org.hornbridge.rewrite;

import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.program.RowRetention;

/**
 * Merges a queried relation that keeps only its first rows into one stratum with the recursive
 * relations that only it reads, so that their evaluation stops when it reaches its limit.
 */
final class PushLimitIntoRecursion {
  private PushLimitIntoRecursion() {}

  static List<List<Definition>> apply(
      List<List<Definition>> strata, List<Predicate.Derived> queried) {
    if (queried.size() != 1
        || !(queried.get(0).declaration().retention() instanceof RowRetention.First)) {
      return strata;
    }
    List<Definition> merged = new ArrayList<>();
    Deque<List<Definition>> before = new ArrayDeque<>();
    Set<Predicate> complete = new HashSet<>();
    boolean recurses = false;
    for (List<Definition> stratum : Lists.reverse(strata)) {
      Set<Predicate> members =
          stratum.stream().map(Definition::predicate).collect(Collectors.toSet());
      if (merged.isEmpty()
          || (members.stream().noneMatch(complete::contains)
              && stratum.stream().allMatch(DefinitionGraph::isPlainSet))) {
        merged.addAll(stratum);
        stratum.stream().flatMap(DefinitionGraph::nonMonotoneDependencies).forEach(complete::add);
        recurses |=
            stratum.stream().flatMap(DefinitionGraph::dependencies).anyMatch(members::contains);
      } else {
        before.push(stratum);
        stratum.stream().flatMap(DefinitionGraph::dependencies).forEach(complete::add);
      }
    }
    before.add(merged);
    return recurses ? List.copyOf(before) : strata;
  }
}

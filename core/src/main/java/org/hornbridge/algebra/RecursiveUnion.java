package org.hornbridge.algebra;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;

/**
 * The least fixpoint of several relations: Calcite's {@code RepeatUnion}, generalised to mutual and
 * non-linear recursion and to lattices. Each relation starts from its seed. Then every round runs
 * all the steps and merges their rows in, until a round changes nothing. Each step has exactly one
 * delta scan. The node's own rows are those of its first member.
 */
public final class RecursiveUnion extends AbstractRelNode {
  /** One of the relations. */
  public record Member(
      DerivedRelation relation, MergePolicy mergePolicy, List<RelNode> seeds, List<RelNode> steps) {
    public Member {
      seeds = List.copyOf(seeds);
      steps = List.copyOf(steps);
    }
  }

  private final List<Member> members;

  public RecursiveUnion(RelOptCluster cluster, List<Member> members) {
    super(cluster, cluster.traitSetOf(Convention.NONE));
    this.members = List.copyOf(members);
    this.rowType = RelTypes.rowType(cluster.getTypeFactory(), members.get(0).relation.columns());
  }

  public List<Member> members() {
    return members;
  }

  @Override
  public List<RelNode> getInputs() {
    return members.stream()
        .flatMap(m -> Stream.concat(m.seeds.stream(), m.steps.stream()))
        .toList();
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    List<Member> copies = new ArrayList<>();
    int start = 0;
    for (Member member : members) {
      int middle = start + member.seeds.size();
      int end = middle + member.steps.size();
      copies.add(
          new Member(
              member.relation,
              member.mergePolicy,
              inputs.subList(start, middle),
              inputs.subList(middle, end)));
      start = end;
    }
    return new RecursiveUnion(getCluster(), copies);
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    super.explainTerms(writer);
    List<RelNode> inputs = getInputs();
    for (int i = 0; i < inputs.size(); i++) {
      writer.input("input#" + i, inputs.get(i));
    }
    members.forEach(member -> writer.item(member.relation.name(), member.mergePolicy));
    return writer;
  }
}

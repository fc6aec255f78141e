package org.hornbridge.engine.memory.cache;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.CorrelatedSubquery;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.algebra.Unnest;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.Overload;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Identifies what a tree of algebra computes, whichever plan it is in, so that its result can be
 * cached.
 *
 * @param digest equal for two trees only if they give the same rows from the same tables and
 *     parameters
 * @param tables all the tables that it reads, through other relations too, in the order of their
 *     names
 * @param repeatable whether it calls nothing that may give another result next time
 */
public record PlanFingerprint(
    HashCode digest, List<StoredTable> tables, boolean usesParameters, boolean repeatable) {
  /**
   * Fingerprints a tree. For each relation that the tree can read, {@code earlier} has the
   * fingerprint of its stratum and its position there.
   */
  public static PlanFingerprint of(
      RelNode root, Map<DerivedRelation, Map.Entry<PlanFingerprint, Integer>> earlier) {
    Writer writer =
        new Writer(
            earlier,
            root instanceof RecursiveUnion recursion
                ? recursion.members().stream().map(RecursiveUnion.Member::relation).toList()
                : List.of());
    RelNodes.find(root, RelNode.class).forEach(writer::node);
    return new PlanFingerprint(
        writer.hasher.hash(),
        List.copyOf(writer.tables.values()),
        writer.usesParameters,
        writer.repeatable && !RelNodes.isVolatile(root));
  }

  private static final class Writer {
    private final Hasher hasher = Hashing.sha256().newHasher();
    private final Map<DerivedRelation, Map.Entry<PlanFingerprint, Integer>> earlier;
    private final Map<DerivedRelation, Integer> members = new HashMap<>();
    private final SortedMap<String, StoredTable> tables = new TreeMap<>();
    private boolean usesParameters;
    private boolean repeatable = true;

    Writer(
        Map<DerivedRelation, Map.Entry<PlanFingerprint, Integer>> earlier,
        List<DerivedRelation> members) {
      this.earlier = earlier;
      members.forEach(member -> this.members.put(member, this.members.size()));
    }

    void node(RelNode node) {
      // A join has the columns of its inputs. Writing them again would make a long body quadratic.
      put(
          node.getClass(),
          node.getInputs().size(),
          node instanceof Join ? null : RelTypes.of(node));
      if (node instanceof Project project) {
        put(project.getProjects());
      } else if (node instanceof Filter filter) {
        put(filter.getCondition());
      } else if (node instanceof Join join) {
        put(join.getJoinType(), join.getCondition());
      } else if (node instanceof Union union) {
        put(union.all);
      } else if (node instanceof Aggregate aggregate) {
        put(aggregate.getGroupSet());
        aggregate
            .getAggCallList()
            .forEach(call -> put(AggregateOperator.of(call).function(), call.getArgList()));
      } else if (node instanceof Sort sort) {
        put(sort.getCollation(), sort.offset, sort.fetch);
      } else if (node instanceof Unnest unnest) {
        put(unnest.list(), unnest.distinct());
      } else if (node instanceof CorrelatedSubquery lateral) {
        put(lateral.shared(), lateral.function());
      } else if (node instanceof RecursiveUnion recursion) {
        recursion
            .members()
            .forEach(
                member ->
                    put(
                        member.relation().types(),
                        member.mergePolicy(),
                        member.seeds().size(),
                        member.steps().size()));
      } else {
        leaf(node);
      }
    }

    private void leaf(RelNode node) {
      if (node instanceof StoredScan scan) {
        tables.put(scan.table().sql(), scan.table());
        put(scan.table().sql(), scan.columns(), scan.filter());
      } else if (node instanceof RelationScan scan) {
        put(scan.relation(), scan.part());
      } else if (node instanceof ConstantRows constants) {
        put(constants.rows());
      } else if (node instanceof ProcedureCall call) {
        put(UUID.randomUUID(), call.relations(), call.arguments());
      } else {
        repeatable &= node instanceof CorrelatedSubquery.OuterRow || RelNodes.isEmpty(node);
      }
    }

    private void put(@Nullable Object... items) {
      for (Object item : items) {
        text(item == null ? "" : item instanceof List<?> ? "list" : item.getClass().getName());
        if (item instanceof List<?> list) {
          hasher.putInt(list.size());
          list.forEach(this::put);
        } else if (item instanceof DerivedRelation relation) {
          relation(relation);
        } else if (item instanceof RexNode expression) {
          expression(expression);
        } else if (item instanceof Type type) {
          put(type.kind(), type.precision(), type.scale(), type.elementType());
        } else if (item instanceof CompoundValue compound) {
          put(compound.tag(), compound.fields());
        } else if (item instanceof MergePolicy.Lattice lattice) {
          lattice
              .columns()
              .forEach(
                  (column, function) ->
                      put(column, function.isUserDefined() ? UUID.randomUUID() : function));
        } else {
          text(
              item instanceof AggregateFunction function ? function.label() : String.valueOf(item));
        }
      }
    }

    private void relation(DerivedRelation relation) {
      Map.Entry<PlanFingerprint, Integer> source = earlier.get(relation);
      if (source == null) {
        put(members.get(relation));
        return;
      }
      PlanFingerprint fingerprint = source.getKey();
      put(fingerprint.digest, source.getValue());
      fingerprint.tables.forEach(table -> tables.put(table.sql(), table));
      usesParameters |= fingerprint.usesParameters;
      repeatable &= fingerprint.repeatable;
    }

    private void expression(RexNode node) {
      put(RelTypes.of(node));
      Overload function = RexNodes.overloadOf(node);
      usesParameters |= node instanceof RexDynamicParam;
      if (RexNodes.isConstant(node)) {
        put(RexNodes.valueOf(node));
      } else if (node instanceof RexCall call) {
        // A user's function is known only to the plan that was compiled with it.
        put(
            call.getOperator().getName(),
            function != null && function.hasTrait(Overload.Trait.USER_DEFINED)
                ? UUID.randomUUID()
                : null,
            call.getOperands());
      } else {
        text(node.toString());
      }
    }

    private void text(String text) {
      hasher.putInt(text.length()).putUnencodedChars(text);
    }
  }
}

package org.hornbridge.algebra;

import java.util.List;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.AbstractRelNode;

/** The base class of Hornbridge's relational operators that have no inputs. */
abstract class LeafRelNode extends AbstractRelNode {
  LeafRelNode(RelOptCluster cluster, List<Column> columns) {
    super(cluster, cluster.traitSetOf(Convention.NONE));
    this.rowType = RelTypes.rowType(cluster.getTypeFactory(), columns);
  }
}

/**
 * Runs a tree of joins, filters and projections as one nest of loops over registers. The tree is
 * first flattened to subgoals, so that its shape does not affect the join order.
 */
@NullMarked
package org.hornbridge.engine.memory.join;

import org.jspecify.annotations.NullMarked;

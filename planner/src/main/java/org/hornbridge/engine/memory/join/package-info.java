/**
 * Runs a tree of joins, filters and projections as one nest of loops over registers. The tree is
 * first flattened to goals, so that its shape has no say in the order of the loops.
 */
@NullMarked
package org.hornbridge.engine.memory.join;

import org.jspecify.annotations.NullMarked;

/**
 * Rewrites algebra with Calcite's planner, one rule to a file. Join order is left to the engines,
 * which know the real sizes.
 */
@NullMarked
package org.hornbridge.optimise;

import org.jspecify.annotations.NullMarked;

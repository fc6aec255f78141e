/**
 * The memory engine: semi-naive evaluation over encoded rows. It reads what it needs from the
 * backend in one snapshot, and evaluates the plan in the heap.
 */
@NullMarked
package org.hornbridge.engine.memory;

import org.jspecify.annotations.NullMarked;

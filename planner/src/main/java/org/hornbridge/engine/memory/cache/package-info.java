/**
 * Keeps encoded tables and computed relations, with their indexes, from one statement to the next.
 *
 * <p>Of ours, it may use algebra, budget, catalog, engine.memory.store, function, value.
 */
@NullMarked
package org.hornbridge.engine.memory.cache;

import org.jspecify.annotations.NullMarked;

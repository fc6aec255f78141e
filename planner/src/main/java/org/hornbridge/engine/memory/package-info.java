/**
 * The memory engine: semi-naive evaluation over encoded rows. It reads what it needs from the
 * backend in one snapshot, and then works alone.
 *
 * <p>Of ours, it may use algebra, backend, budget, catalog, diagnostic, engine,
 * engine.memory.cache, engine.memory.join, engine.memory.store, function, value.
 */
@NullMarked
package org.hornbridge.engine.memory;

import org.jspecify.annotations.NullMarked;

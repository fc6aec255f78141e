/**
 * Caches encoded tables and computed relations, with their indexes, from one statement to the next.
 */
@NullMarked
package org.hornbridge.engine.memory.cache;

import org.jspecify.annotations.NullMarked;

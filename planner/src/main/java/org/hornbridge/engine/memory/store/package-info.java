/**
 * Rows of 32-bit codes, with the sets and indexes over them. Knows nothing of algebra. Every array
 * comes from the statement's memory account.
 */
@NullMarked
package org.hornbridge.engine.memory.store;

import org.jspecify.annotations.NullMarked;

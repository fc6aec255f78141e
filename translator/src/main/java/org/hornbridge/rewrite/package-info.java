/**
 * Rewrites a checked program into one that gives the same answers with less work. Types are known
 * by then, so no rewrite can change what an expression means.
 */
@NullMarked
package org.hornbridge.rewrite;

import org.jspecify.annotations.NullMarked;

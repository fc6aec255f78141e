/**
 * Turns a checked program into algebra. Nothing here can fail.
 *
 * <p>Of ours, it may use algebra, check, diagnostic, function, program, value.
 */
@NullMarked
package org.hornbridge.lower;

import org.jspecify.annotations.NullMarked;

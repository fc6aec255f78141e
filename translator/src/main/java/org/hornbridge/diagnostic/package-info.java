/**
 * Places in program text, and the errors and warnings that point at them.
 *
 * <p>Of ours, it may use nothing.
 */
@NullMarked
package org.hornbridge.diagnostic;

import org.jspecify.annotations.NullMarked;

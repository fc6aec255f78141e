/**
 * Stops a statement that is cancelled or passes a limit.
 *
 * <p>Of ours, it may use diagnostic.
 */
@NullMarked
package org.hornbridge.budget;

import org.jspecify.annotations.NullMarked;

/** Stops a statement that is cancelled or passes a limit. */
@NullMarked
package org.hornbridge.budget;

import org.jspecify.annotations.NullMarked;

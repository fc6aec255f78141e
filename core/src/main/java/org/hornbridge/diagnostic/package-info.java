/** Places in program text, and the errors and warnings that point at them. */
@NullMarked
package org.hornbridge.diagnostic;

import org.jspecify.annotations.NullMarked;

/**
 * Small applications that use the driver as any other would.
 *
 * <p>Of ours, it may use nothing.
 */
@NullMarked
package org.hornbridge.examples;

import org.jspecify.annotations.NullMarked;

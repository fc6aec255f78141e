/** Small applications that use the driver as any other would. */
@NullMarked
package org.hornbridge.examples;

import org.jspecify.annotations.NullMarked;

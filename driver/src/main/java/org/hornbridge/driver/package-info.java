/** Hornbridge's public Java API. All other packages are internal, and may change in any release. */
@NullMarked
package org.hornbridge.driver;

import org.jspecify.annotations.NullMarked;

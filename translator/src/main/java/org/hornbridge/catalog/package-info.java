/** What the translator knows of a backend's tables. Depends on values and diagnostics. */
@NullMarked
package org.hornbridge.catalog;

import org.jspecify.annotations.NullMarked;

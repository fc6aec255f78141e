/** The names, columns and types of a backend's tables, as the translator sees them. */
@NullMarked
package org.hornbridge.catalog;

import org.jspecify.annotations.NullMarked;

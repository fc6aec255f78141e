/** Writes algebra as a backend's SQL. */
@NullMarked
package org.hornbridge.sql;

import org.jspecify.annotations.NullMarked;

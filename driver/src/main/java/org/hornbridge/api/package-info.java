/** What applications may use of a connection beyond JDBC. */
@NullMarked
package org.hornbridge.api;

import org.jspecify.annotations.NullMarked;

/** The {@code hornbridge} command. It reaches the database through the JDBC driver. */
@NullMarked
package org.hornbridge.cli;

import org.jspecify.annotations.NullMarked;

/**
 * The {@code hornbridge} command. It reaches the database through the JDBC driver.
 *
 * <p>Of ours, it may use cli.load, cli.output, cli.server, cli.shell, command, diagnostic, driver,
 * files, h2, jdbc, session.
 */
@NullMarked
package org.hornbridge.cli;

import org.jspecify.annotations.NullMarked;

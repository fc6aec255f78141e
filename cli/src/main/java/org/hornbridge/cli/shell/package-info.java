/**
 * The interactive shell, on JLine.
 *
 * <p>Of ours, it may use backend, catalog, cli.output, command, diagnostic, files, jdbc, program,
 * session.
 */
@NullMarked
package org.hornbridge.cli.shell;

import org.jspecify.annotations.NullMarked;

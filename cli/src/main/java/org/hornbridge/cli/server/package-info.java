/**
 * Serves the driver to Avatica clients over HTTP, within limits that the operator sets.
 *
 * <p>Of ours, it may use backend, bridge, budget, cli.output, command, diagnostic, driver, jdbc,
 * session, value.
 */
@NullMarked
package org.hornbridge.cli.server;

import org.jspecify.annotations.NullMarked;

/**
 * Serves the driver to Avatica clients over HTTP, within limits that the operator sets.
 *
 * <p>Of ours, it may use bridge, budget, cli.output, driver, jdbc, session.
 */
@NullMarked
package org.hornbridge.cli.server;

import org.jspecify.annotations.NullMarked;

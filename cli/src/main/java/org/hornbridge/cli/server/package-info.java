/** Serves the driver to Avatica clients over HTTP, within limits that the operator sets. */
@NullMarked
package org.hornbridge.cli.server;

import org.jspecify.annotations.NullMarked;

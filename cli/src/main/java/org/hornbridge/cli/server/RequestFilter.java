package org.hornbridge.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.ByteStreams;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletRequestWrapper;
import javax.servlet.http.HttpServletResponse;
import org.apache.calcite.avatica.AvaticaSeverity;
import org.apache.calcite.avatica.remote.JsonService;
import org.apache.calcite.avatica.remote.ProtobufTranslationImpl;
import org.apache.calcite.avatica.remote.Service;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.handler.HandlerWrapper;

/** Serves the health endpoint, and rejects requests that Avatica should not read. */
final class RequestFilter extends HandlerWrapper {
  /**
   * A client sees a refusal only once it has sent its request, so this much is read and dropped.
   */
  private static final long MAX_DRAINED = 1L << 28;

  private final ClientConnections clients;
  private final ServerSettings settings;

  RequestFilter(ClientConnections clients, ServerSettings settings) {
    this.clients = clients;
    this.settings = settings;
  }

  @Override
  public void handle(
      String target, Request base, HttpServletRequest request, HttpServletResponse response)
      throws IOException, javax.servlet.ServletException {
    boolean isJson = settings.serialization() == ServerSettings.Serialization.JSON;
    boolean isPost = request.getMethod().equals("POST");
    if (!isPost && target.equals("/health")) {
      boolean healthy = clients.isHealthy();
      sendJson(
          response,
          healthy ? 200 : 503,
          "{\"status\": \"%s\", \"connections\": %s, \"statements\": %s}\n"
              .formatted(healthy ? "ok" : "down", clients.size(), clients.openStatements()));
    } else if (!isPost) {
      sendJson(response, 404, "{\"error\": \"use an Avatica client, or GET /health\"}\n");
    } else if (request.getHeader("Origin") != null) {
      // Any web page could otherwise reach a server on its reader's own machine.
      sendJson(response, 403, "{\"error\": \"requests from web pages are refused\"}\n");
    } else if (request.getContentLengthLong() > settings.maxRequest()
        || request.getHeader("Transfer-Encoding") != null) {
      ByteStreams.exhaust(ByteStreams.limit(request.getInputStream(), MAX_DRAINED));
      sendError(
          response,
          isJson,
          "a request must state its length, and be at most "
              + settings.maxRequest()
              + " bytes (--max-request). Send smaller batches.",
          "54000");
    } else {
      byte[] body = request.getInputStream().readAllBytes();
      // Both kinds of client give the same content type, so only the body tells them apart.
      boolean sentJson =
          body.length == 0
              || new String(body, 0, Math.min(body.length, 64), UTF_8).matches("(?s)\\s*\\{.*");
      if (sentJson == isJson) {
        try {
          super.handle(target, base, withBody(request, body), response);
        } catch (OutOfMemoryError e) {
          sendError(response, isJson, ClientConnections.HEAP_IS_FULL, "54000");
          base.setHandled(true);
        }
        return;
      }
      String wanted = isJson ? "json" : "protobuf";
      sendError(
          response,
          sentJson,
          "this server speaks "
              + wanted
              + ". Add ;serialization="
              + wanted
              + " to the client's URL.",
          "08001");
    }
    base.setHandled(true);
  }

  private static HttpServletRequest withBody(HttpServletRequest request, byte[] body) {
    ByteArrayInputStream bytes = new ByteArrayInputStream(body);
    return new HttpServletRequestWrapper(request) {
      @Override
      public javax.servlet.ServletInputStream getInputStream() {
        return new javax.servlet.ServletInputStream() {
          @Override
          public int read() {
            return bytes.read();
          }

          @Override
          public int read(byte[] target, int start, int length) {
            return bytes.read(target, start, length);
          }

          @Override
          public boolean isFinished() {
            return bytes.available() == 0;
          }

          @Override
          public boolean isReady() {
            return true;
          }

          @Override
          public void setReadListener(javax.servlet.ReadListener listener) {
            throw new IllegalStateException("the body has been read");
          }
        };
      }
    };
  }

  private static void sendJson(HttpServletResponse response, int status, String json)
      throws IOException {
    response.setStatus(status);
    response.setContentType("application/json");
    response.getOutputStream().write(json.getBytes(UTF_8));
  }

  /** Avatica's clients read the body of an error only under status 500. */
  private void sendError(HttpServletResponse response, boolean asJson, String message, String state)
      throws IOException {
    Service.ErrorResponse error =
        new Service.ErrorResponse(
            List.of(message), message, -1, state, AvaticaSeverity.ERROR, null);
    response.setStatus(500);
    response
        .getOutputStream()
        .write(
            asJson
                ? JsonService.MAPPER.writeValueAsBytes(error)
                : new ProtobufTranslationImpl().serializeResponse(error));
  }
}

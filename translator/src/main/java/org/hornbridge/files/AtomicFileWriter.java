package org.hornbridge.files;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;

/**
 * Writes a file through a temporary file and a rename, so that a failure leaves the old contents
 * and never a partial file.
 */
public final class AtomicFileWriter {
  private AtomicFileWriter() {}

  /** What goes into the file. */
  public interface Contents {
    void writeTo(OutputStream out) throws IOException;
  }

  public static void write(Path file, Contents contents) throws IOException {
    boolean exists = Files.exists(file, LinkOption.NOFOLLOW_LINKS);
    Path folder = file.toAbsolutePath().getParent();
    // A link, a pipe or a device must not be replaced, so it is written in place.
    if (folder == null
        || !Files.isWritable(folder)
        || (exists
            && !(Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) && Files.isWritable(file)))) {
      writeDirectly(file, contents);
      return;
    }
    Path temporary = folder.resolve("." + UUID.randomUUID() + ".part");
    try {
      Files.createFile(temporary);
      if (exists && Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
        Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(file));
      }
      writeDirectly(temporary, contents);
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  private static void writeDirectly(Path file, Contents contents) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      contents.writeTo(out);
    }
  }
}

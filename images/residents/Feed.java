// SPDX-License-Identifier: GPL-2.0-or-later
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.CRC32;

/**
 * A social feed. Posts are kept with their checksums, and pictures are in a mapped file.
 * Arguments: STATE_MIB MEDIA_MIB SEED.
 *
 * <p>It uses no lambda and no + on strings, whose bootstrap would double the JVM's start-up.
 */
public final class Feed {
    private static final int POST_BYTES = 2048;
    private static final int PICTURE_BYTES = 16384;

    private record Post(int number, String author, byte[] body, long checksum) {}

    private final byte[] text = Files.readAllBytes(Path.of("/usr/share/common-licenses/GPL-3"));
    private final CRC32 crc = new CRC32();
    private final Post[] posts;
    private final int[] followed;
    private final long[] pictureChecksums;
    private final ByteBuffer pictures;
    private int position;

    private Feed(long stateBytes, long mediaBytes, long seed) throws IOException {
        Random dice = new Random(seed);
        posts = new Post[(int) (stateBytes / POST_BYTES)];
        for (int number = 0; number < posts.length; number++) {
            posts[number] = writePost(number, dice);
        }
        followed = new int[posts.length / 8];
        for (int i = 0; i < followed.length; i++) {
            followed[i] = dice.nextInt(posts.length);
        }
        pictureChecksums = new long[(int) (mediaBytes / PICTURE_BYTES)];
        pictures = mapPictures();
    }

    private ByteBuffer mapPictures() throws IOException {
        try (FileChannel file = FileChannel.open(Path.of("pictures"), StandardOpenOption.CREATE,
                StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            long stored = file.size() / PICTURE_BYTES;
            for (int number = 0; number < pictureChecksums.length; number++) {
                int offset = (int) (number * 7919L % (text.length - PICTURE_BYTES));
                ByteBuffer picture = ByteBuffer.wrap(text, offset, PICTURE_BYTES);
                pictureChecksums[number] = checksum(picture.duplicate());
                if (number >= stored) {
                    file.write(picture, (long) number * PICTURE_BYTES);
                }
            }
            return file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
        }
    }

    private long checksum(ByteBuffer bytes) {
        crc.reset();
        crc.update(bytes);
        return crc.getValue();
    }

    private Post writePost(int number, Random dice) {
        int offset = dice.nextInt(text.length - 2 * POST_BYTES);
        byte[] body = Arrays.copyOfRange(text, offset, offset + POST_BYTES / 2 + dice.nextInt(POST_BYTES));
        String author = "friend ".concat(Integer.toString(dice.nextInt(200)));
        return new Post(number, author, body, checksum(ByteBuffer.wrap(body)));
    }

    private static void require(boolean isIntact, String kind, int number) {
        if (!isIntact) {
            throw new IllegalStateException(String.format("%s %d has changed", kind, number));
        }
    }

    private void verify(Post post) {
        require(checksum(ByteBuffer.wrap(post.body())) == post.checksum(), "post", post.number());
    }

    private void loadPicture(int number) {
        ByteBuffer picture = pictures.slice(number * PICTURE_BYTES, PICTURE_BYTES);
        require(checksum(picture) == pictureChecksums[number], "picture", number);
    }

    private void render(int number, StringBuilder screen) {
        Post post = posts[number % posts.length];
        verify(post);
        if (post.number() % 4 == 0) {
            loadPicture(post.number() / 4 % pictureChecksums.length);
        }
        String preview = new String(post.body(), 0, 80, StandardCharsets.ISO_8859_1);
        screen.append("<post id=").append(post.number()).append("><b>").append(post.author());
        screen.append("</b>").append(preview.strip().replace("<", "&lt;")).append("</post>");
    }

    private long resume() {
        StringBuilder screen = new StringBuilder();
        for (int row = 0; row < followed.length; row++) {
            render(followed[row], screen);
            render(position + row, screen);
        }
        return checksum(ByteBuffer.wrap(screen.toString().getBytes(StandardCharsets.UTF_8)));
    }

    private long use(long seed) {
        Random dice = new Random(seed);
        int page = followed.length;
        position = Math.floorMod(position - page + dice.nextInt(2 * page), posts.length);
        for (int i = 0; i < 16; i++) {
            int number = (position + dice.nextInt(page)) % posts.length;
            posts[number] = writePost(number, dice);
        }
        followed[dice.nextInt(page)] = dice.nextInt(posts.length);
        for (int i = 0; i < 32; i++) {
            loadPicture(dice.nextInt(pictureChecksums.length));
        }
        return position;
    }

    private long check() {
        long sum = 0;
        for (Post post : posts) {
            verify(post);
            sum += post.checksum();
        }
        return sum;
    }

    private long collectGarbage() {
        System.gc();
        return posts.length;
    }

    private String answer(String line) {
        String[] words = line.split(" ");
        try {
            long digest = switch (words[0]) {
                case "resume" -> resume();
                case "use" -> use(Long.parseLong(words[words.length - 1]));
                case "check" -> check();
                case "gc" -> collectGarbage();
                default -> throw new IllegalArgumentException("unknown request ".concat(words[0]));
            };
            return "ok ".concat(Long.toString(digest));
        } catch (IllegalStateException | IllegalArgumentException error) {
            return "bad ".concat(error.getMessage());
        }
    }

    public static void main(String[] arguments) throws IOException {
        Feed feed = new Feed(Long.parseLong(arguments[0]) << 20, Long.parseLong(arguments[1]) << 20,
                Long.parseLong(arguments[2]));
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
        System.out.println("ok ready");
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
            System.out.println(feed.answer(line));
        }
    }
}

# SPDX-License-Identifier: GPL-2.0-or-later
# A news reader. Each article and picture is a known slice of one text, so it can be checked exactly.
# Arguments: STATE_MIB MEDIA_MIB SEED.
use v5.36;
use Digest::MD5 qw(md5_hex);
use List::Util qw(sum0);

use constant { ARTICLE_BYTES => 2048, PICTURE_BYTES => 16384 };

my ($state_mib, $media_mib, $first_seed) = @ARGV;
my $article_count = ($state_mib << 20) / ARTICLE_BYTES;
my $picture_count = ($media_mib << 20) / PICTURE_BYTES;
my $page_length = $article_count / 8;
my $text = do { local (@ARGV, $/) = '/usr/share/common-licenses/GPL-3'; <> };

sub roll ($sides) { int rand $sides }

sub picture ($number) {
    substr $text, $number * 7919 % (length($text) - PICTURE_BYTES), PICTURE_BYTES;
}

sub open_pictures () {
    open my $file, '+>>:raw', 'pictures' or die "pictures: $!\n";
    syswrite $file, picture($_) for (-s $file) / PICTURE_BYTES .. $picture_count - 1;
    return $file;
}

sub fetch_article ($number) {
    my $offset = roll(length($text) - 2 * ARTICLE_BYTES);
    my $body = substr $text, $offset, ARTICLE_BYTES / 2 + roll(ARTICLE_BYTES);
    return { number => $number, offset => $offset, body => $body, section => roll(12) };
}

srand $first_seed;
my @articles = map { fetch_article($_) } 0 .. $article_count - 1;
my @front_page = map { roll($article_count) } 1 .. $page_length;
my $position = 0;
my $pictures = open_pictures();

sub verify ($article) {
    substr($text, $article->{offset}, length $article->{body}) eq $article->{body}
        or die "article $article->{number} has changed\n";
    return $article;
}

sub load_picture ($number) {
    sysseek $pictures, $number * PICTURE_BYTES, 0;
    sysread $pictures, my $bytes, PICTURE_BYTES;
    $bytes eq picture($number) or die "picture $number has changed\n";
}

sub render ($number) {
    my $article = verify($articles[$number % $article_count]);
    load_picture($article->{number} / 4 % $picture_count) if $article->{number} % 4 == 0;
    my ($headline) = $article->{body} =~ /\s(\w.{0,60})/;
    return sprintf '<h2 class="s%02d">%s</h2>', $article->{section}, ucfirst($headline =~ s/</&lt;/gr);
}

my %requests = (
    resume => sub () {
        md5_hex(sort map { render($_) } @front_page, $position .. $position + $page_length - 1);
    },
    use => sub ($seed) {
        srand $seed;
        $position = ($position - $page_length + roll(2 * $page_length)) % $article_count;
        for (1 .. 16) {
            my $number = ($position + roll($page_length)) % $article_count;
            $articles[$number] = fetch_article($number);
        }
        $front_page[roll($page_length)] = roll($article_count);
        load_picture(roll($picture_count)) for 1 .. 32;
        return $position;
    },
    check => sub () { sum0 map { verify($_)->{offset} + length $_->{body} } @articles },
    # Perl counts references, and has no collector to run.
    gc => sub () { $article_count },
);

$| = 1;
say 'ok ready';
while (my $line = <STDIN>) {
    my ($name, @numbers) = split ' ', $line;
    my $digest = eval { ($requests{ $name // '' } or die "unknown request\n")->(@numbers) };
    print defined $digest ? "ok $digest\n" : "bad $@";
}

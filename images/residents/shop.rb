# SPDX-License-Identifier: GPL-2.0-or-later
# A shop. Each description and picture is a known slice of one text, so it can be checked exactly.
# Arguments: STATE_MIB MEDIA_MIB SEED.
require 'erb'
require 'zlib'

PRODUCT_BYTES = 2048
PICTURE_BYTES = 16_384
TEXT = File.binread('/usr/share/common-licenses/GPL-3').freeze

Product = Struct.new(:number, :offset, :description, :cents) do
  def self.stock(number, dice)
    offset = dice.rand(TEXT.size - 2 * PRODUCT_BYTES)
    new(number, offset, TEXT[offset, PRODUCT_BYTES / 2 + dice.rand(PRODUCT_BYTES)], dice.rand(10_000))
  end

  def verify
    raise "product #{number} has changed" unless TEXT.index(description, offset) == offset

    self
  end
end

class Shop
  include ERB::Util

  ERB.new(<<~PAGE).def_method(self, 'render(products)')
    <% products.each do |product| %>
    <li><%= h product.description[0, 60] %> <b><%= format('%.2f', product.cents / 100.0) %></b></li>
    <% end %>
  PAGE

  def initialize(state_bytes, media_bytes, seed)
    dice = Random.new(seed)
    @products = Array.new(state_bytes / PRODUCT_BYTES) { |number| Product.stock(number, dice) }
    @page_length = @products.size / 8
    @offers = Array.new(@page_length) { dice.rand(@products.size) }
    @position = 0
    @picture_count = media_bytes / PICTURE_BYTES
    @picture = String.new(capacity: PICTURE_BYTES)
    @pictures = File.open('pictures', 'a+b')
    (@pictures.size / PICTURE_BYTES...@picture_count).each do |number|
      picture = TEXT[picture_offset(number), PICTURE_BYTES]
      @pictures.syswrite(picture)
      picture.clear
    end
  end

  def resume
    numbers = @offers + (@position...@position + @page_length).to_a
    shown = numbers.map { |number| @products[number % @products.size].verify }
    shown.each { |product| load_picture(product.number / 4) if (product.number % 4).zero? }
    Zlib.crc32(render(shown.sort_by(&:cents)))
  end

  def use(seed)
    dice = Random.new(seed)
    @position = (@position + dice.rand(-@page_length..@page_length)) % @products.size
    16.times do
      number = (@position + dice.rand(@page_length)) % @products.size
      @products[number] = Product.stock(number, dice)
    end
    @offers[dice.rand(@page_length)] = dice.rand(@products.size)
    32.times { load_picture(dice.rand(@picture_count)) }
    @position
  end

  def check = @products.sum { |product| product.verify.cents + product.description.size }

  def gc
    GC.start
    @products.size
  end

  private

  def picture_offset(number) = number * 7919 % (TEXT.size - PICTURE_BYTES)

  def load_picture(number)
    number %= @picture_count
    @pictures.pread(PICTURE_BYTES, number * PICTURE_BYTES, @picture)
    offset = picture_offset(number)
    raise "picture #{number} has changed" unless TEXT.index(@picture, offset) == offset
  end
end

state_mib, media_mib, seed = ARGV.map { |word| Integer(word) }
shop = Shop.new(state_mib << 20, media_mib << 20, seed)
$stdout.sync = true
puts 'ok ready'
$stdin.each_line do |line|
  request, *numbers = line.split
  raise "unknown request '#{request}'" unless %w[resume use check gc].include?(request)

  puts "ok #{shop.public_send(request, *numbers.map { |word| Integer(word) })}"
rescue RuntimeError, ArgumentError => e
  puts "bad #{e.message}"
end

/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The C interface of the flash model, libhandset-flash.so.
 *
 * The model holds no data: it says when each command completes, how, and what
 * a power cut would lose. Times are nanoseconds on the caller's clock, which
 * never goes back. Each call that takes @now first runs the model up to it.
 * One model is not for two threads at once.
 *
 * Include <stdbool.h>, <stddef.h> and <stdint.h> first.
 */
#ifndef HANDSET_FLASH_ABI_H
#define HANDSET_FLASH_ABI_H

#ifdef __cplusplus
extern "C" {
#endif

#define HANDSET_FLASH_ABI_VERSION 1
#define HANDSET_FLASH_SECTOR_BYTES 512
#define HANDSET_FLASH_NEVER INT64_MAX

typedef struct HandsetFlash HandsetFlash;

typedef enum HandsetFlashInterface {
    HANDSET_FLASH_UFS,
    HANDSET_FLASH_EMMC,
    HANDSET_FLASH_SD,
} HandsetFlashInterface;

typedef enum HandsetFlashOperation {
    HANDSET_FLASH_READ,
    HANDSET_FLASH_WRITE,
    HANDSET_FLASH_DISCARD,
    HANDSET_FLASH_FLUSH,
} HandsetFlashOperation;

typedef enum HandsetFlashStatus {
    HANDSET_FLASH_OK,
    /* A read that succeeded after retries; the data is good */
    HANDSET_FLASH_RECOVERED,
    /* A read that failed, first at failed_sector */
    HANDSET_FLASH_UNCORRECTABLE,
    /* A write or discard that came while the health said read_only */
    HANDSET_FLASH_WRITE_PROTECTED,
    /* Tell the host nothing: hold the command until it aborts or resets */
    HANDSET_FLASH_TIMED_OUT,
    /* The command reaches past the last sector, and did nothing */
    HANDSET_FLASH_OUT_OF_RANGE,
} HandsetFlashStatus;

/* What the host can switch. All are on at first, and after a power cut. */
typedef enum HandsetFlashFeature {
    /* Off: each write is durable when it completes. Flush before. */
    HANDSET_FLASH_WRITE_CACHE,
    /* Writes go to the SLC cache: UFS's fWriteBoosterEn */
    HANDSET_FLASH_BOOSTER,
    /* The SLC cache is folded when idle: either of UFS's two flush flags */
    HANDSET_FLASH_BOOSTER_FLUSH,
    /* Collection when idle: fBackgroundOpsEn, BKOPS_EN */
    HANDSET_FLASH_IDLE_COLLECTION,
} HandsetFlashFeature;

typedef enum HandsetFlashState {
    /* Everything, with commands in flight. Needs the same settings. */
    HANDSET_FLASH_SNAPSHOT,
    /* What outlasts power: mapping and wear. Needs the same geometry. */
    HANDSET_FLASH_MEDIA,
} HandsetFlashState;

typedef struct HandsetFlashRequest {
    /* Comes back in the completion */
    uint64_t tag;
    uint64_t sector;
    uint64_t sectors;
    HandsetFlashOperation operation;
    /* Durable when it completes: FUA, forced programming, reliable write */
    bool force_unit_access;
} HandsetFlashRequest;

typedef struct HandsetFlashCompletion {
    uint64_t tag;
    int64_t time;
    uint64_t failed_sector;
    HandsetFlashStatus status;
} HandsetFlashCompletion;

typedef struct HandsetFlashGeometry {
    HandsetFlashInterface interface;
    /* Commands past this many wait inside the model. 1 means no queue. */
    uint32_t queue_depth;
    uint64_t sectors;
    uint64_t page_bytes;
    uint64_t block_bytes;
    /* 0 where the part has none */
    uint64_t write_cache_bytes;
    uint64_t booster_bytes;
} HandsetFlashGeometry;

typedef struct HandsetFlashHealth {
    /* Of the rated erase cycles; may pass 100 */
    uint32_t life_used_percent;
    uint32_t booster_life_used_percent;
    /* Of the blocks kept to replace worn-out ones: the pre-EOL state */
    uint32_t reserve_used_percent;
    uint32_t booster_free_percent;
    bool booster_flushing;
    /* The reserve is gone. Store no write that is submitted from now on. */
    bool read_only;
} HandsetFlashHealth;

/*
 * Each sector of the range goes back to what it held before the first write
 * to it whose serial number is @serial or higher. A sector that no such write
 * touched stays as it is. The ranges of one power cut do not overlap.
 */
typedef void HandsetFlashLost(void *opaque, uint64_t sector, uint64_t sectors,
                              uint64_t serial);

/* Text and bytes that a model returns are good until the next call on it. */
typedef struct HandsetFlashApi {
    /*
     * @settings has a line KEY=NUMBER (in bytes, nanoseconds, bytes a second,
     * joules or watts) or KEY="TEXT (no closing quote) for each setting.
     * Returns NULL, with the reason in @error, if they are refused.
     */
    HandsetFlash *(*create)(const char *settings, uint64_t seed,
                            char *error, size_t error_size);
    void (*destroy)(HandsetFlash *flash);

    void (*geometry)(HandsetFlash *flash, HandsetFlashGeometry *geometry);
    /* Any numeric setting, or @fallback if it is left out */
    double (*setting)(HandsetFlash *flash, const char *key, double fallback);
    void (*health)(HandsetFlash *flash, int64_t now,
                   HandsetFlashHealth *health);
    void (*set_feature)(HandsetFlash *flash, int64_t now,
                        HandsetFlashFeature feature, bool enabled);

    /*
     * Returns the command's serial number: 1, 2, 3... Each command completes
     * exactly once, unless the power is cut. To abort one, or to reset the
     * device, forget its tag and ignore its completion.
     */
    uint64_t (*submit)(HandsetFlash *flash, int64_t now,
                       const HandsetFlashRequest *request);
    /*
     * When to call next_completion(), which may find nothing yet. Ask again
     * after each call that takes @now. HANDSET_FLASH_NEVER while no command is
     * outstanding: background work is caught up with at the next call.
     */
    int64_t (*next_event_time)(HandsetFlash *flash);
    /* Takes the oldest completion up to @now; false if there is none */
    bool (*next_completion)(HandsetFlash *flash, int64_t now,
                            HandsetFlashCompletion *completion);

    /* No write with a lower serial number can be lost any more */
    uint64_t (*oldest_volatile_serial)(HandsetFlash *flash);
    /* Drops all commands and buffers, and tears the programs in flight */
    void (*cut_power)(HandsetFlash *flash, int64_t now, HandsetFlashLost *lost,
                      void *opaque);

    /* One JSON object on one line; see docs/flash.md */
    const char *(*counters)(HandsetFlash *flash, int64_t now);
    void (*record_timeline)(HandsetFlash *flash, int64_t now, bool enabled);
    /* One JSON array on one line: what was recorded since the last call */
    const char *(*take_timeline)(HandsetFlash *flash, int64_t now);

    const uint8_t *(*save)(HandsetFlash *flash, int64_t now,
                           HandsetFlashState state, size_t *size);
    /* Into a model that was just created. Returns NULL, or why it refuses. */
    const char *(*load)(HandsetFlash *flash, HandsetFlashState state,
                        const uint8_t *bytes, size_t size);
} HandsetFlashApi;

/* The one symbol to look up. Returns NULL if it does not speak @version. */
const HandsetFlashApi *handset_flash_api(uint32_t version);
typedef const HandsetFlashApi *HandsetFlashEntry(uint32_t version);

#ifdef __cplusplus
}
#endif

#endif

import type { Client } from 'pg';

const FORMAT_VERSION = 1;
/** The key of the advisory lock under which the tables are made: "russet" in ASCII. */
const SETUP_LOCK = 0x727573736574;
/** The SQLSTATE of a write that would pass a limit. */
export const FULL = 'RS413';

// A write locks its room's row until it commits, so a room's versions commit in order, and a reader
// that has version n has all before it. Each write is one statement, so a stalled relay holds no lock.
const SCHEMA = `
  CREATE TABLE russet_relay (format integer NOT NULL, access_token text);
  INSERT INTO russet_relay VALUES (${FORMAT_VERSION}, NULL);
  CREATE TABLE russet_spaces (id text COLLATE "C" PRIMARY KEY, file_bytes bigint NOT NULL DEFAULT 0);
  CREATE TABLE russet_rooms (
    name text COLLATE "C" PRIMARY KEY,
    version bigint NOT NULL,
    size bigint NOT NULL,
    count integer NOT NULL
  ) WITH (fillfactor = 70);
  CREATE TABLE russet_updates (
    room text COLLATE "C",
    version bigint,
    bytes bytea NOT NULL,
    PRIMARY KEY (room, version)
  );
  -- Ciphertext does not compress.
  ALTER TABLE russet_updates ALTER bytes SET STORAGE EXTERNAL;

  -- In both functions, _space is null unless the room holds an attachment. A null cap is no cap.
  CREATE FUNCTION russet_append(_room text, _space text, _bytes bytea, _room_cap bigint, _file_cap bigint)
  RETURNS russet_rooms LANGUAGE plpgsql AS $$
  DECLARE head russet_rooms; files bigint;
  BEGIN
    INSERT INTO russet_rooms AS r VALUES (_room, 1, length(_bytes), 1)
      ON CONFLICT (name) DO UPDATE
      SET version = r.version + 1, size = r.size + length(_bytes), count = r.count + 1
      RETURNING * INTO head;
    IF _space IS NOT NULL THEN
      UPDATE russet_spaces SET file_bytes = file_bytes + length(_bytes) WHERE id = _space
        RETURNING file_bytes INTO files;
    END IF;
    IF head.size > _room_cap OR files > _file_cap THEN
      RAISE 'A room or a space is full' USING ERRCODE = '${FULL}';
    END IF;
    INSERT INTO russet_updates VALUES (_room, head.version, _bytes);
    RETURN head;
  END $$;

  -- The state takes the version of the last update that it covers, so that only a relay which is
  -- behind reads it. If that version has gone, another relay has already compacted further.
  CREATE FUNCTION russet_compact(_room text, _space text, _state bytea, _version bigint)
  RETURNS russet_rooms LANGUAGE plpgsql AS $$
  DECLARE head russet_rooms; freed bigint; removed integer;
  BEGIN
    SELECT * INTO head FROM russet_rooms WHERE name = _room FOR UPDATE;
    PERFORM FROM russet_updates WHERE room = _room AND version = _version;
    IF NOT FOUND THEN RETURN head; END IF;
    WITH gone AS (
      DELETE FROM russet_updates WHERE room = _room AND version <= _version RETURNING length(bytes) AS size
    ) SELECT sum(size) - length(_state), count(*) - 1 INTO freed, removed FROM gone;
    INSERT INTO russet_updates VALUES (_room, _version, _state);
    UPDATE russet_rooms SET size = size - freed, count = count - removed WHERE name = _room
      RETURNING * INTO head;
    UPDATE russet_spaces SET file_bytes = file_bytes - freed WHERE id = _space;
    RETURN head;
  END $$;
`;

// A relay that does not know this table ignores it, so it needs no new format.
const SPACE_TOKENS = `
  CREATE TABLE russet_space_tokens (id text COLLATE "C" PRIMARY KEY, viewer text, closer text)`;

async function hasTable(client: Client, name: string) {
  const found = await client.query('SELECT 1 WHERE to_regclass($1) IS NOT NULL', [name]);
  return found.rowCount === 1;
}

/** Makes the tables in an empty database, and refuses newer ones. On failure, end the client. */
export async function prepareSchema(client: Client) {
  await client.query('SELECT pg_advisory_lock($1)', [SETUP_LOCK]);
  // The statements of one query are one transaction.
  if (!(await hasTable(client, 'russet_relay'))) await client.query(SCHEMA);
  await checkFormat(client);
  if (!(await hasTable(client, 'russet_space_tokens'))) await client.query(SPACE_TOKENS);
  await client.query('SELECT pg_advisory_unlock($1)', [SETUP_LOCK]);
}

export async function checkFormat(client: Client) {
  const newer = await client.query('SELECT 1 FROM russet_relay WHERE format > $1', [
    FORMAT_VERSION,
  ]);
  if (newer.rowCount) throw new Error('its data is from a newer version of Russet');
}

/** The access token that all relays share, which is the first that any of them offered. */
export async function shareAccessToken(client: Client, offered: string) {
  const { rows } = await client.query<{ access_token: string }>(
    'UPDATE russet_relay SET access_token = coalesce(access_token, $1) RETURNING access_token',
    [offered],
  );
  if (!rows[0]) throw new Error('its table russet_relay has been emptied');
  return rows[0].access_token;
}

<tool id="gls_airr_join_pairs" name="Join pairs" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>of immune receptor reads, whether they overlap or not</description>
    <macros>
        <import>macros.xml</import>
        <token name="@MATE_FORMATS@">fastq,fastq.gz,fastq.bz2,fasta,fasta.gz,fasta.bz2</token>
    </macros>
    <expand macro="edam" operation="operation_0232"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        #if $input.kind == 'collection'
            $link('reads', [$input.pair.forward, $input.pair.reverse])
        #elif $input.kind == 'separate'
            $link('reads', [$input.forward, $input.reverse])
        #else
            $link('reads', [$input.reads])
        #end if
        @LINK_REFERENCE@
        mkdir out &&
        join-pairs @READS@ --out out/joined.fastq.gz
        @REFERENCE@
    ]]></command>
    <inputs>
        <conditional name="input">
            <param name="kind" type="select" label="The mates are in">
                <option value="collection" selected="true">A paired collection (a list of pairs gives a result for each)</option>
                <option value="separate">Two datasets</option>
                <option value="interleaved">One interleaved dataset</option>
            </param>
            <when value="collection">
                <param name="pair" type="data_collection" collection_type="paired" format="@MATE_FORMATS@" label="Paired reads" help="As they came from the sequencer."/>
            </when>
            <when value="separate">
                <param name="forward" type="data" format="@MATE_FORMATS@" label="First mates (R1)"/>
                <param name="reverse" type="data" format="@MATE_FORMATS@" label="Second mates (R2)" help="In the same order as the first."/>
            </when>
            <when value="interleaved">
                <param name="reads" type="data" format="@MATE_FORMATS@" label="Interleaved reads" help="Each read is followed by its mate."/>
            </when>
        </conditional>
        <expand macro="reference" help="It places the mates that do not overlap."/>
    </inputs>
    <outputs>
        <expand macro="output" name="joined" format="fastqsanger.gz" file="joined.fastq.gz" label="joined reads"/>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <conditional name="input">
                <param name="kind" value="collection"/>
                <param name="pair">
                    <collection type="paired">
                        <element name="forward" value="subject_a_R1.fastq.gz" ftype="fastqsanger.gz"/>
                        <element name="reverse" value="subject_a_R2.fastq.gz" ftype="fastqsanger.gz"/>
                    </collection>
                </param>
            </conditional>
            <output name="joined" ftype="fastqsanger.gz" decompress="true">
                <assert_contents>
                    <has_n_lines n="6000"/>
                    <has_line_matching expression="[ACGT]{340,}"/>
                    <has_line_matching expression="[ACGT]{190}N+[ACGT]{190}"/>
                </assert_contents>
            </output>
            <assert_stderr>
                <has_text text="Of 1,500 pairs"/>
            </assert_stderr>
        </test>
        <test expect_num_outputs="1">
            <conditional name="input">
                <param name="kind" value="separate"/>
                <param name="forward" value="subject_b_R1.fastq.gz" ftype="fastqsanger.gz"/>
                <param name="reverse" value="subject_b_R2.fastq.gz" ftype="fastqsanger.gz"/>
            </conditional>
            <output name="joined" ftype="fastqsanger.gz" decompress="true">
                <assert_contents>
                    <has_n_lines n="6000"/>
                    <has_line_matching expression="[ACGT]{340,}"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <conditional name="input">
                <param name="kind" value="interleaved"/>
                <param name="reads" value="subject_a_R1.fastq.gz" ftype="fastqsanger.gz"/>
            </conditional>
            <expand macro="test_error" text="the mates are out of step"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Makes one read of each pair of mates.

- Where the mates overlap, the base with the better quality wins, and adapter is cut off.
- Where they do not, both are placed on a germline V gene, and the gap between them is filled with
  as many Ns as it has bases. A general read merger throws these pairs away.
- If neither can be done, the mate with more of the V gene is kept.

**Inputs**

One sample's paired reads, as FASTQ or FASTA. Mates must be in the same order in both datasets, so
do not filter them one by one first. Reads with UMIs should go through pRESTO's consensus step first.

**Outputs**

- **Joined reads**: FASTQ with a read for each pair, named as its first mate. The job's information
  says how many pairs were joined in each way.

**What comes next**

**Infer germline** on the joined reads. It does not count bases of low quality as evidence.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
